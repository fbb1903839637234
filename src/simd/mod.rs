//! Vector operations and the run-time choice between their implementations.
//!
//! A kernel is written once against [`Simd`]. It and everything it calls must be `#[inline(always)]` and free of
//! closures, or that code is compiled without the instruction set.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod buckets;
mod byte_set;
mod floats;
mod portable;
mod probe;

pub use buckets::Buckets;
pub use byte_set::ByteSet;
pub use floats::{Floats, LANES};
pub use portable::Portable;
pub use probe::Probe;

/// Bytes in a vector. Narrower instruction sets use several registers for one.
pub const WIDTH: usize = 64;

/// The bytes that [`Simd::slide`] moves by.
pub const SLIDE: usize = 4;

/// The shuffle that reverses sixteen bytes.
#[cfg(target_arch = "x86_64")]
const BACKWARDS: [u8; 16] = [15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0];

/// Operations on 64 bytes, which `shift_words` and `add_words` see as eight 64-bit words.
pub trait Simd: Copy {
    type Vector: Copy;
    const REGISTERS: usize;

    fn load(self, bytes: &[u8; WIDTH]) -> Self::Vector;
    fn store(self, vector: Self::Vector) -> [u8; WIDTH];
    fn splat(self, byte: u8) -> Self::Vector;
    /// Repeats a table for `shuffle`.
    fn table(self, entries: &[u8; 16]) -> Self::Vector;
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn or(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn wrapping_sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn saturating_sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn max(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Adds one to each count whose bytes in `a` and `b` are equal.
    fn count_equal(self, counts: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn equal_bits(self, a: Self::Vector, b: Self::Vector) -> u64;
    fn high_bits(self, vector: Self::Vector) -> u64;
    /// Looks up each low nibble. A byte with its high bit set gives zero.
    fn shuffle(self, table: Self::Vector, indices: Self::Vector) -> Self::Vector;
    fn reverse(self, vector: Self::Vector) -> Self::Vector;
    fn high_nibbles(self, vector: Self::Vector) -> Self::Vector;
    /// Shifts each word towards its high end, by less than 64.
    fn shift_words(self, vector: Self::Vector, by: u32) -> Self::Vector;
    fn add_words(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Writes the bytes whose bit is set to the front of `out`. The rest of `out` is unspecified.
    fn compress(self, vector: Self::Vector, keep: u64, out: &mut [u8; WIDTH]);

    // These are for `Floats`.
    fn splat_float(self, value: f64) -> Self::Vector;
    fn add_floats(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub_floats(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn mul_floats(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn min_floats(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn max_floats(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn choose_floats(
        self,
        a: Self::Vector,
        bound: Self::Vector,
        within: Self::Vector,
        beyond: Self::Vector,
    ) -> Self::Vector;

    #[inline(always)]
    fn look_up(self, buckets: &Buckets, vector: Self::Vector) -> Self::Vector {
        let low = self.shuffle(self.table(&buckets.by_low_nibble), self.and(vector, self.splat(15)));
        self.and(low, self.shuffle(self.table(&buckets.by_high_nibble), self.high_nibbles(vector)))
    }

    /// The vector that begins [`SLIDE`] bytes into one, and ends in the next.
    #[inline(always)]
    fn slide(self, vector: Self::Vector, next: Self::Vector) -> Self::Vector {
        let [own, next]: [[[u8; SLIDE]; WIDTH / SLIDE]; 2] = bytemuck::cast([self.store(vector), self.store(next)]);
        let mut slid = [next[0]; WIDTH / SLIDE];
        for (part, later) in slid.iter_mut().zip(&own[1..]) {
            *part = *later;
        }
        self.load(&bytemuck::cast(slid))
    }

    /// Puts the bytes of eight vectors in the order in which `equal_words` is fastest.
    #[inline(always)]
    fn arrange(self, vectors: [Self::Vector; 8]) -> [Self::Vector; 8] {
        vectors
    }

    /// For arranged pairs, what `equal_bits` gives for each as it was before.
    #[inline(always)]
    fn equal_words(self, pairs: [(Self::Vector, Self::Vector); 8]) -> [u64; 8] {
        let mut words = [0; 8];
        for (word, (a, b)) in words.iter_mut().zip(pairs) {
            *word = self.equal_bits(a, b);
        }
        words
    }

    /// Loads from `text[at..]`, with zeros for whatever lies past the end.
    #[inline(always)]
    fn load_padded(self, text: &[u8], at: usize) -> Self::Vector {
        let rest = text.get(at..).unwrap_or_default();
        if let Some(bytes) = rest.first_chunk() {
            return self.load(bytes);
        }
        let mut padded = [0; WIDTH];
        padded[..rest.len()].copy_from_slice(rest);
        self.load(&padded)
    }
}

/// Hides where some bits came from. The compiler may otherwise take a mask that crosses a branch apart bit by bit.
#[inline(always)]
fn opaque(bits: u64) -> u64 {
    #[cfg(target_arch = "x86_64")]
    let mut bits = bits;
    #[cfg(target_arch = "x86_64")]
    // SAFETY: there is no instruction.
    unsafe {
        std::arch::asm!("/* {} */", inout(reg) bits, options(pure, nomem, nostack, preserves_flags));
    }
    bits
}

/// The address of memory that will soon be read. It need not be valid, since it is only ever prefetched.
#[derive(Clone, Copy)]
pub struct Upcoming(usize);

impl Upcoming {
    /// Far enough into `text` to hide the latency of memory from a loop that starts at its front.
    pub fn within(text: &[u8]) -> Self {
        Self::of(text).from(8192)
    }

    pub fn of(text: &[u8]) -> Self {
        Self(text.as_ptr().addr())
    }

    #[inline(always)]
    pub fn from(self, offset: usize) -> Self {
        Self(self.0.wrapping_add(offset))
    }

    /// Asks for the cache line at this offset.
    #[inline(always)]
    pub fn fetch(self, offset: usize) {
        let address = std::ptr::without_provenance::<i8>(self.from(offset).0);
        #[cfg(target_arch = "x86_64")]
        // SAFETY: a prefetch never faults, whatever the address, and SSE is part of x86-64.
        unsafe {
            std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address);
        }
        let _ = address;
    }
}

/// A computation that can be compiled for each instruction set.
pub trait Kernel {
    type Output;
    fn run<S: Simd>(self, simd: S) -> Self::Output;
}

/// An instruction set that this CPU is known to have.
#[derive(Clone, Copy, Debug)]
pub enum Isa {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Avx512),
}

impl Isa {
    /// Every instruction set of this CPU, slowest first.
    pub fn available() -> Vec<Self> {
        let all = [
            Some(Self::Portable),
            #[cfg(target_arch = "x86_64")]
            avx2::Avx2::detect().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            avx512::Avx512::detect().map(Self::Avx512),
        ];
        all.into_iter().flatten().collect()
    }

    pub fn best() -> Self {
        Self::available().pop().unwrap_or(Self::Portable)
    }

    /// The best that this CPU has, up to the one with this name. Nothing if no instruction set is called so.
    pub fn up_to(name: &str) -> Option<Self> {
        let rank = ["portable", "avx2", "avx512"].into_iter().position(|known| known == name)?;
        Self::available().into_iter().take(rank + 1).next_back()
    }

    pub fn name(self) -> &'static str {
        match self.registers() {
            1 => "avx512",
            2 => "avx2",
            _ => "portable",
        }
    }

    /// How many registers one vector takes.
    pub fn registers(self) -> usize {
        match self {
            Self::Portable => 4,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => 2,
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => 1,
        }
    }

    /// Whether `shuffle` is one instruction a register. The x86-64 baseline has none for it.
    pub fn has_shuffle(self) -> bool {
        self.registers() < 4 || cfg!(any(target_arch = "aarch64", target_feature = "ssse3"))
    }

    #[inline]
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self {
            Self::Portable => portable::run(kernel),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(simd) => simd.run(kernel),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(simd) => simd.run(kernel),
        }
    }
}

/// Defines trait methods whose bodies are intrinsics of the instruction set that `self` stands for.
#[cfg(target_arch = "x86_64")]
macro_rules! intrinsics {
    ($(fn $name:ident($($argument:ident: $kind:ty),*) $(-> $output:ty)? $body:block)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $kind),*) $(-> $output)? {
            // SAFETY: `self` comes only from `detect`, so the CPU has these instructions. Each load and store
            // is unaligned and stays within the array that it was given.
            unsafe { $body }
        }
    )*};
}
#[cfg(target_arch = "x86_64")]
use intrinsics;
