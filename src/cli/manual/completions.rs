//! Completion scripts for four shells.

use crate::cli::flag::Flag;
use crate::cli::flags;

/// One name that a shell may offer.
struct Offer {
    name: &'static str,
    summary: String,
    /// What the help calls the value, and how to complete it.
    value: Option<(&'static str, Completion)>,
    /// Whether a value has to be attached with `=`.
    is_value_optional: bool,
}

enum Completion {
    Words(String),
    Files,
    Commands,
    FileTypes,
    Nothing,
}

/// The names of the file types, in any shell of Unix.
const LIST_TYPES: &str = "sgrep --type-list | cut -d: -f1";

fn offers() -> impl Iterator<Item = Offer> {
    flags::listed().flat_map(|flag| {
        let first_sentence = flag.help.split(". ").next().unwrap_or_default().trim_end_matches('.');
        let offer = move |name, summary| Offer {
            name,
            summary,
            value: completion(flag),
            is_value_optional: flag.parameter().is_some_and(|parameter| parameter.implied.is_some()),
        };
        let negation = flag.negation().zip(flag.long()).map(|(name, long)| offer(name, format!("Undo {long}")));
        flag.shown_names().map(move |name| offer(name, first_sentence.to_owned())).chain(negation)
    })
}

fn completion(flag: &Flag) -> Option<(&'static str, Completion)> {
    let parameter = flag.parameter()?;
    let choices = (parameter.choices)();
    let completion = match parameter.name {
        _ if !choices.is_empty() => Completion::Words(choices.join(" ")),
        "FILE" => Completion::Files,
        "COMMAND" => Completion::Commands,
        "TYPE" => Completion::FileTypes,
        _ => Completion::Nothing,
    };
    Some((parameter.name, completion))
}

pub fn bash() -> String {
    let case = |offer: Offer| {
        let source = match offer.value?.1 {
            Completion::Words(words) => format!("-W '{words}'"),
            Completion::Commands => "-c".to_owned(),
            Completion::FileTypes => format!("-W \"$({LIST_TYPES})\""),
            // With no reply, bash offers file names.
            Completion::Files | Completion::Nothing => return None,
        };
        Some(format!("        {}) source=({source}) ;;\n", offer.name))
    };
    let cases: String = offers().filter_map(case).collect();
    let names: String = offers().map(|offer| format!("\n            {}", offer.name)).collect();
    format!(
        r#"_sgrep() {{
    local word=$2 flag=$3 source=()
    # Bash breaks --flag=value into three words.
    [[ $flag == = ]] && flag=${{COMP_WORDS[COMP_CWORD - 2]}}
    case $flag in
{cases}    esac
    if [[ $word == -* ]]; then
        source=(-W '{names}')
    fi
    COMPREPLY=()
    if ((${{#source[@]}})); then
        COMPREPLY=($(compgen "${{source[@]}}" -- "$word"))
    fi
}}

complete -F _sgrep -o bashdefault -o default sgrep
"#
    )
}

pub fn zsh() -> String {
    let specification = |offer: Offer| {
        let summary = offer.summary.replace('\\', r"\\").replace('[', r"\[").replace(']', r"\]");
        let Some((value, completion)) = offer.value else {
            return format!("*{}[{summary}]", offer.name);
        };
        let action = match completion {
            Completion::Words(words) => format!("({words})"),
            Completion::Files => "_files".to_owned(),
            Completion::Commands => "_command_names -e".to_owned(),
            Completion::FileTypes => format!("{{compadd -- $({LIST_TYPES})}}"),
            Completion::Nothing => " ".to_owned(),
        };
        let (joint, colons) = match (offer.is_value_optional, offer.name.starts_with("--")) {
            (true, _) => ("=-", "::"),
            (false, true) => ("=", ":"),
            (false, false) => ("+", ":"),
        };
        format!("*{}{joint}[{summary}]{colons}{}:{action}", offer.name, value.replace(':', r"\:"))
    };
    let line = |offer| format!("    '{}' \\\n", specification(offer).replace('\'', r"'\''"));
    let lines: String = offers().map(line).collect();
    format!(
        r#"#compdef sgrep

_sgrep() {{
    _arguments -s -S : \
{lines}    '*:pattern or path:_files'
}}

if [[ $funcstack[1] == _sgrep ]]; then
    _sgrep "$@"
else
    compdef _sgrep sgrep
fi
"#
    )
}

pub fn fish() -> String {
    let line = |offer: Offer| {
        let kind = if offer.name.starts_with("--") { "-l" } else { "-s" };
        let takes = if offer.is_value_optional { "-f" } else { "-x" };
        let value = match offer.value.map(|value| value.1) {
            Some(Completion::Words(words)) => format!(" {takes} -a '{words}'"),
            Some(Completion::Files) => " -r -F".to_owned(),
            Some(Completion::Commands) => " -x -a '(__fish_complete_command)'".to_owned(),
            Some(Completion::FileTypes) => format!(" -x -a '({LIST_TYPES})'"),
            Some(Completion::Nothing) => " -x".to_owned(),
            None => String::new(),
        };
        let summary = offer.summary.replace('\\', r"\\").replace('\'', r"\'");
        format!("complete -c sgrep {kind} {} -d '{summary}'{value}\n", offer.name.trim_start_matches('-'))
    };
    offers().map(line).collect()
}

pub fn powershell() -> String {
    let line = |offer: Offer| {
        let words = match offer.value {
            Some((_, Completion::Words(words))) => words,
            _ => String::new(),
        };
        format!("        , @('{}', '{}', '{words}')\n", offer.name, offer.summary.replace('\'', "''"))
    };
    let lines: String = offers().map(line).collect();
    format!(
        r#"using namespace System.Management.Automation

Register-ArgumentCompleter -Native -CommandName 'sgrep' -ScriptBlock {{
    param($word, $command, $cursor)

    # Each has a name, a summary, and the words that its value may be.
    $flags = @(
{lines}    )
    $previous = "$($command.CommandElements.Where({{ $_.Extent.EndOffset -lt $cursor }})[-1])"
    foreach ($flag in $flags) {{
        if ($word.StartsWith('-')) {{
            if ($flag[0].StartsWith($word)) {{
                [CompletionResult]::new($flag[0], $flag[0], 'ParameterName', $flag[1])
            }}
        }} elseif ($flag[0] -ceq $previous) {{
            foreach ($choice in (-split $flag[2]).Where({{ $_.StartsWith($word) }})) {{
                [CompletionResult]::new($choice, $choice, 'ParameterValue', $choice)
            }}
        }}
    }}
}}
"#
    )
}
