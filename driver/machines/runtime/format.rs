//! How numbers are written.

use std::fmt;

/// As PL22 writes a real: the shortest decimal that reads back the same.
pub struct Shortest(pub f64);

/// As Pascal writes a real: C's `% .15e`, with no minus on a zero.
pub(crate) struct Scientific(pub f64);

impl fmt::Display for Shortest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(value) = *self;
        if !value.is_finite() {
            return f.write_str(not_finite(value).trim_start());
        }
        let is_plain = value == 0.0 || (1e-5..1e16).contains(&value.abs());
        let text = if is_plain { format!("{value}") } else { format!("{value:E}") };
        let (digits, exponent) = text.split_at(text.find('E').unwrap_or(text.len()));
        write!(f, "{digits}{}{exponent}", if digits.contains('.') { "" } else { ".0" })
    }
}

impl fmt::Display for Scientific {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(value) = *self;
        let text = format!("{:.15e}", value.abs());
        let Some((digits, exponent)) = text.split_once('e') else {
            return f.write_str(not_finite(value));
        };
        let (sign, exponent) = (if value < 0.0 { '-' } else { ' ' }, exponent.parse().unwrap_or(0));
        write!(f, "{sign}{digits}e{exponent:+03}")
    }
}

fn not_finite(value: f64) -> &'static str {
    match value {
        f64::INFINITY => " Inf",
        f64::NEG_INFINITY => "-Inf",
        _ => " NaN",
    }
}

/// Writes an integer into the end of `buffer`, a few times faster than `fmt` does.
#[inline]
pub(crate) fn decimal(value: i64, buffer: &mut [u8; 20]) -> &[u8] {
    let (mut rest, mut start) = (value.unsigned_abs(), buffer.len());
    loop {
        start -= 1;
        buffer[start] = b'0' + (rest % 10) as u8;
        rest /= 10;
        if rest == 0 {
            break;
        }
    }
    if value < 0 {
        start -= 1;
        buffer[start] = b'-';
    }
    &buffer[start..]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pl22_reals_take_an_exponent_only_outside_their_range() {
        let values =
            [16.375, 0.0, 1e15, 1e16, 1e-5, 7.65e-11, -2.5e300, f64::NEG_INFINITY, f64::NAN];
        let expected = "16.375 0.0 1000000000000000.0 1.0E16 0.00001 7.65E-11 -2.5E300 -Inf NaN";
        assert_eq!(values.map(|it| Shortest(it).to_string()).join(" "), expected);
    }

    #[test]
    fn pascal_reals_look_as_c_prints_them() {
        let values = [-0.5, -0.0, 1e100, f64::INFINITY, f64::NAN];
        let expected =
            "-5.000000000000000e-01| 0.000000000000000e+00| 1.000000000000000e+100| Inf| NaN";
        assert_eq!(values.map(|it| Scientific(it).to_string()).join("|"), expected);
    }

    #[test]
    fn the_least_integer_fits() {
        assert_eq!(decimal(i64::MIN, &mut [0; 20]), b"-9223372036854775808");
    }
}
