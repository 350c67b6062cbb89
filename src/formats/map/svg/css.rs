//! The CSS that usvg does not know: `var()`, `light-dark()`, and the newer kinds of colour.
//!
//! usvg takes a paint that it cannot parse for none, which would make a wall vanish.

use rustc_hash::FxHashMap;

/// Variables may refer to each other this deeply. More is a cycle.
const DEEPEST_REFERENCE: usize = 16;
/// The most functions that are resolved in one value, which stops variables that double at each
/// level.
const MOST_FUNCTIONS: usize = 64;
/// A stroke of this width is read as a line with none.
pub(super) const HAIRLINE: f32 = 1e-30;

/// Custom properties by name, each with its definitions from the outermost to the innermost.
#[derive(Default)]
pub(super) struct Variables<'a>(FxHashMap<&'a str, Vec<&'a str>>);

impl<'a> Variables<'a> {
    /// Defines those of a style sheet. The first definition holds, since later ones are for dark
    /// themes.
    pub fn define_globally(&mut self, sheet: &'a str) {
        for (name, value) in custom_properties(sheet) {
            self.0.entry(name).or_insert_with(|| vec![value]);
        }
    }

    /// Defines those of a `style` attribute, until [`leave`](Self::leave) is called with it.
    pub fn enter(&mut self, style: &'a str) {
        for (name, value) in custom_properties(style) {
            self.0.entry(name).or_default().push(value);
        }
    }

    pub fn leave(&mut self, style: &'a str) {
        for (name, _) in custom_properties(style) {
            self.0.entry(name).or_default().pop();
        }
    }

    /// A style sheet or a `style` attribute, with every declaration in a form that usvg reads.
    pub fn resolve_all(&self, css: &str) -> String {
        let mut resolved = String::new();
        for piece in without_comments(css).split_inclusive([';', '{', '}']) {
            let text = piece.trim_end_matches([';', '}']);
            match text.split_once(':').filter(|_| !piece.ends_with('{')) {
                Some((name, _)) if name.trim().starts_with("--") => {
                    resolved.extend(piece.ends_with('}').then_some('}'));
                }
                Some((name, value)) => {
                    let (value, priority) = value.split_at(value.find('!').unwrap_or(value.len()));
                    let name = name.trim().to_ascii_lowercase();
                    let declaration = match &*name {
                        "vector-effect" if value.contains("non-scaling-stroke") => hairline(),
                        _ => format!("{name}:{} {priority}", self.resolve(&name, value)),
                    };
                    resolved.extend([declaration.trim_end(), &piece[text.len()..]]);
                }
                None => resolved.push_str(piece),
            }
        }
        resolved
    }

    /// The value of a property or an attribute. A paint that is still not known is black.
    pub fn resolve(&self, name: &str, value: &str) -> String {
        let value = self.substitute(value, DEEPEST_REFERENCE, &mut { MOST_FUNCTIONS });
        let value = value.trim();
        if !["fill", "stroke", "color", "stop-color"].contains(&name) {
            return value.into();
        }
        let lower = value
            .to_ascii_lowercase()
            .replace("currentcolor", "currentColor");
        [value, &lower]
            .into_iter()
            .find(|paint| svgtypes::Paint::from_str(paint).is_ok())
            .unwrap_or("black")
            .into()
    }

    fn substitute(&self, value: &str, depth: usize, functions_left: &mut usize) -> String {
        let mut result = String::new();
        let mut rest = value;
        while let Some((start, function)) =
            first_function(rest).filter(|_| depth > 0 && *functions_left > 0)
        {
            *functions_left -= 1;
            let (first, second, after) = arguments(&rest[start + function.len()..]);
            let chosen = match function {
                "var(" => self
                    .0
                    .get(first.trim())
                    .and_then(|all| all.last())
                    .unwrap_or(&second),
                _ => first,
            };
            result.extend([
                &rest[..start],
                &self.substitute(chosen, depth - 1, functions_left),
            ]);
            rest = after;
        }
        result + rest
    }
}

/// The declaration for a stroke whose width is in pixels of the screen, and so no length on the
/// map.
pub(super) fn hairline() -> String {
    format!("stroke-width:{HAIRLINE:e} !important")
}

fn first_function(value: &str) -> Option<(usize, &'static str)> {
    ["var(", "light-dark("]
        .into_iter()
        .filter_map(|name| Some((value.find(name)?, name)))
        .min()
}

/// The first argument of a function, the other arguments, and what follows its closing parenthesis.
fn arguments(text: &str) -> (&str, &str, &str) {
    let mut depth = 0;
    let mut comma = None;
    let mut end = text.len();
    for (index, letter) in text.char_indices() {
        match letter {
            '(' => depth += 1,
            ')' if depth > 0 => depth -= 1,
            ')' => {
                end = index;
                break;
            }
            ',' if depth == 0 => comma = comma.or(Some(index)),
            _ => {}
        }
    }
    let others = comma.map_or("", |comma| &text[comma + 1..end]);
    (
        &text[..comma.unwrap_or(end)],
        others,
        text.get(end + 1..).unwrap_or_default(),
    )
}

fn custom_properties(css: &str) -> impl Iterator<Item = (&str, &str)> {
    css.split([';', '{', '}']).filter_map(|declaration| {
        let (name, value) = declaration.rsplit("*/").next()?.split_once(':')?;
        name.trim()
            .starts_with("--")
            .then(|| (name.trim(), value.trim()))
    })
}

fn without_comments(css: &str) -> String {
    let mut kept = String::new();
    let mut rest = css;
    while let Some((before, comment)) = rest.split_once("/*") {
        kept.push_str(before);
        rest = comment.split_once("*/").map_or("", |(_, after)| after);
    }
    kept + rest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn functions_nest_and_cycles_end_in_black() {
        let mut variables = Variables::default();
        variables.define_globally(":root{--ink: var(--red); --red:#f00; --loop: var(--loop)}");
        let paint = |value| variables.resolve("stroke", value);
        assert_eq!(paint("light-dark(var(--ink, blue), rgb(1, 2, 3))"), "#f00");
        assert_eq!(paint("var(--other, rgb(1, 2, 3))"), "rgb(1, 2, 3)");
        assert_eq!(paint("var(--loop)"), "black");
        assert_eq!(paint("oklch(0.2 0.1 20)"), "black");
    }
}
