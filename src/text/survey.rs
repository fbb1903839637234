//! Notes where a block has bytes that are not ASCII.

use std::ops::Range;

use crate::simd::{Isa, Kernel, Simd, WIDTH};

#[derive(Default)]
pub struct Survey {
    /// The offset of each vector that has such bytes, and a bit for each. It never shrinks.
    vectors: Vec<(usize, u64)>,
    count: usize,
}

impl Survey {
    pub fn clear(&mut self) {
        self.count = 0;
    }

    pub fn len(&self) -> usize {
        self.count
    }

    /// From the first such byte to the last, for each vector that has one.
    #[inline(always)]
    pub fn stretches(&self) -> impl ExactSizeIterator<Item = Range<usize>> {
        let stretch = |&(base, bits): &(usize, u64)| {
            base + bits.trailing_zeros() as usize..base + WIDTH - bits.leading_zeros() as usize
        };
        self.vectors[..self.count].iter().map(stretch)
    }

    /// Looks at a stretch of the block. It may overlap the stretches before, but must not leave a hole after them.
    pub fn read(&mut self, isa: Isa, block: &[u8], stretch: Range<usize>) {
        isa.run(SurveyBlock { survey: self, block, stretch });
    }

    /// Notes those of the vectors from `base` on that are not ASCII. It takes no branch for each, which in prose is a toss of a coin.
    #[inline(always)]
    pub fn add<S: Simd, const N: usize>(&mut self, simd: S, base: usize, vectors: &[[u8; WIDTH]; N]) {
        if self.vectors.len() < self.count + N {
            self.grow();
        }
        let (slots, mut found) = (&mut self.vectors[self.count..self.count + N], 0);
        for (index, vector) in vectors.iter().enumerate() {
            let bits = simd.high_bits(simd.load(vector));
            slots[found] = (base + index * WIDTH, bits);
            found += usize::from(bits != 0);
        }
        self.count += found;
    }

    #[cold]
    fn grow(&mut self) {
        self.vectors.resize(2 * self.vectors.len() + 64, (0, 0));
    }
}

struct SurveyBlock<'a> {
    survey: &'a mut Survey,
    block: &'a [u8],
    stretch: Range<usize>,
}

impl Kernel for SurveyBlock<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self { survey, block, stretch } = self;
        let (groups, _) =
            block.get(stretch.start..stretch.end.min(block.len())).unwrap_or_default().as_chunks().0.as_chunks::<8>();
        let mut base = stretch.start;
        for group in groups {
            survey.add(simd, base, group);
            base += size_of_val(group);
        }
        while base < stretch.end.min(block.len()) {
            survey.add(simd, base, &[simd.store(simd.load_padded(block, base))]);
            base += WIDTH;
        }
    }
}
