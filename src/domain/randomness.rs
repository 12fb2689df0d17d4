//! Telling a password that a machine drew from one that a person made of words and numbers.

const SHORTEST: usize = 15;

/// Whether `password` is long, and at most four fifths of it reads as words or numbers. This
/// knows no dictionary, so it holds in any language that is written with our vowels.
pub fn looks_drawn(password: &str) -> bool {
    let characters: Vec<char> = password.chars().collect();
    let same_piece = |a: &char, b: &char| {
        (a.is_numeric() && b.is_numeric())
            || (a.is_alphabetic() && b.is_lowercase())
            || (a.is_uppercase() && b.is_uppercase())
    };
    let readable: usize =
        characters.chunk_by(same_piece).filter(|it| is_readable(it)).map(<[_]>::len).sum();
    characters.len() >= SHORTEST && 5 * readable <= 4 * characters.len()
}

fn is_readable(piece: &[char]) -> bool {
    let vowels =
        piece.iter().flat_map(|c| c.to_lowercase()).filter(|c| "aeiouyáéíóúü".contains(*c)).count();
    match piece {
        [first, _, _, ..] if first.is_numeric() => true,
        [first, second, ..] => {
            ((first.is_uppercase() && second.is_lowercase()) || piece.len() >= 4)
                && 4 * vowels >= piece.len()
        }
        _ => false,
    }
}
