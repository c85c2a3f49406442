//! Sections as a LaTeX document that needs only the base installation, or as a fragment for a slide. No character of
//! the program is a command.

use super::Section;
use super::notation::code::{Class, Code, Line, Piece};

/// How many characters of code fit on a line of the page.
pub const WIDTH: usize = 92;
/// And on one of a slide, at the size that beamer has by default.
pub const SLIDE_WIDTH: usize = 60;

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{color}
\definecolor{continuation}{rgb}{0,0.35,0.7}
\definecolor{redex}{rgb}{0.8,0.1,0.1}
\definecolor{pending}{rgb}{0.5,0.1,0.6}
\newcommand{\cont}[1]{\textcolor{continuation}{#1}}
\newcommand{\redex}[1]{\textcolor{redex}{#1}}
\newcommand{\pending}[1]{\textcolor{pending}{#1}}
\newcommand{\focus}[1]{\underline{\smash{#1}\vphantom{(}}}
\newcommand{\codeline}[1]{\hbox{\small\ttfamily\strut#1}}
\newcommand{\heading}[1]{\bigskip\pagebreak[2]\hbox{\ttfamily\strut#1}\nopagebreak\hrule\nopagebreak\smallskip}
\begin{document}
\noindent Colours: \cont{continuations}, \redex{administrative redexes}.\par
";

pub fn document(sections: &[Section]) -> String {
    let mut text: String = PREAMBLE.to_owned();
    let mut add = |command: &str, code: &Code| {
        text.extend(code.cut_to(WIDTH).iter().map(|line| format!("\\{command}{{{}}}\n", pieces(line, NAMED))));
    };
    for section in sections {
        add("heading", &Code::plain(&section.title));
        add("codeline", &section.code);
        section.notes.iter().for_each(|note| add("codeline", &Code::paragraph(note, WIDTH)));
    }
    text + "\\end{document}\n"
}

/// The commands that start a continuation, a redex, what is pending and what is in focus; and what ends the last.
type Commands = [&'static str; 5];

const NAMED: Commands = [r"\cont{", r"\redex{", r"\pending{", r"\focus{", "}"];

/// A fragment defines no command, since beamer does not allow that inside a frame.
const INLINE: Commands = [
    r"\textcolor[rgb]{0,0.35,0.7}{",
    r"\textcolor[rgb]{0.8,0.1,0.1}{",
    r"\textcolor[rgb]{0.5,0.1,0.6}{",
    r"\underline{\smash{",
    r"}\vphantom{(}}",
];

/// A box for each section, without its notes, so that any of them can be pasted by itself.
pub fn fragment(sections: &[Section]) -> String {
    let lines = |code: &Code| {
        let lines = code.cut_to(SLIDE_WIDTH).into_iter();
        lines.map(|line| format!("  \\hbox{{\\strut {}}}\n", pieces(&line, INLINE))).collect::<String>()
    };
    let section = |Section { title, code, .. }: &Section| {
        let (title, code) = (lines(&Code::paragraph(title, SLIDE_WIDTH)), lines(code));
        format!(
            "\\par\\noindent\\vbox{{\\footnotesize\\fontencoding{{OT1}}\\fontfamily{{cmtt}}\\selectfont\n\
             {title}  \\hrule\\smallskip\n{code}}}\\par\\medskip\n"
        )
    };
    let boxes: Vec<String> = sections.iter().map(section).collect();
    format!("% Needs the package color or xcolor, which beamer loads.\n{}", boxes.join("\n"))
}

fn pieces(line: &Line, [continuation, redex, pending, focus, end_focus]: Commands) -> String {
    let piece = |Piece { text, look }: &Piece| {
        let text: String = text.chars().map(character).collect();
        let coloured: String = match look.class {
            Class::Plain | Class::Keyword => text,
            Class::Continuation => format!("{continuation}{text}}}"),
            Class::Redex => format!("{redex}{text}}}"),
            Class::Pending => format!("{pending}{text}}}"),
        };
        if look.focus { format!("{focus}{coloured}{end_focus}") } else { coloured }
    };
    line.iter().map(piece).collect()
}

/// One character, for the typewriter font.
fn character(character: char) -> String {
    let command: &str = match character {
        ' ' => "~",
        '\'' => r"\symbol{13}",
        '`' => r"\symbol{18}",
        '\\' | '{' | '}' | '$' | '&' | '#' | '^' | '_' | '%' | '~' => {
            return format!("\\symbol{{{}}}", character as u32);
        }
        '⟦' => r"$[\![$",
        '⟧' => r"$]\!]$",
        '▷' => r"$\triangleright$",
        'λ' => r"$\lambda$",
        'Ψ' => r"$\Psi$",
        '′' => r"$'$",
        'β' => r"$\beta$",
        '…' => r"$\ldots$",
        'Ð' | 'Þ' | 'ð' | 'þ' | '×' | '÷' => return code_point(character),
        '!'..='~' | 'À'..='ÿ' => return character.to_string(),
        _ => return code_point(character),
    };
    command.to_owned()
}

/// What the base fonts lack is written as Scheme's escape for it.
fn code_point(character: char) -> String {
    format!("\\symbol{{92}}x{:x};", character as u32)
}
