//! Big integers: GMP's with the `mp` feature, num-bigint's without.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, AddAssign, Mul, MulAssign, Neg, Sub};

use num_bigint::BigInt;

#[cfg(feature = "mp")]
type Backend = rug::Integer;
#[cfg(not(feature = "mp"))]
type Backend = BigInt;

/// An integer of any size.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Int(pub(crate) Backend);

impl Int {
    pub fn new(value: impl Into<Backend>) -> Self {
        Self(value.into())
    }

    /// Reads ASCII digits; `None` if there are none or anything else.
    pub fn from_digits(digits: &str) -> Option<Self> {
        let plain = digits.bytes().all(|b| b.is_ascii_digit());
        plain.then(|| digits.parse().ok().map(Self)).flatten()
    }

    pub fn is_zero(&self) -> bool {
        self.sign().is_eq()
    }

    pub fn abs(&self) -> Self {
        if self.sign().is_lt() { -self } else { self.clone() }
    }

    pub fn shl(&self, bits: u64) -> Self {
        Self::new(&self.0 << bits as usize)
    }

    pub fn lcm(&self, other: &Self) -> Self {
        (&self.div_exact(&self.gcd(other)) * other).abs()
    }

    /// The `degree`-th root of a non-negative integer, if it is an integer.
    pub fn exact_root(&self, degree: u32) -> Option<Self> {
        let root = self.root_floor(degree);
        (root.pow(degree) == *self).then_some(root)
    }

    pub fn to_i64(&self) -> Option<i64> {
        i64::try_from(&self.0).ok()
    }

    pub fn to_i128(&self) -> Option<i128> {
        i128::try_from(&self.0).ok()
    }
}

#[cfg(feature = "mp")]
impl Int {
    pub fn sign(&self) -> Ordering {
        self.0.cmp0()
    }

    pub fn bits(&self) -> u64 {
        self.0.significant_bits().into()
    }

    pub fn is_odd(&self) -> bool {
        self.0.is_odd()
    }

    pub fn pow(&self, exponent: u32) -> Self {
        Self::new(rug::ops::Pow::pow(&self.0, exponent))
    }

    pub fn gcd(&self, other: &Self) -> Self {
        Self::new(self.0.gcd_ref(&other.0))
    }

    pub fn div_exact(&self, divisor: &Self) -> Self {
        Self::new(self.0.div_exact_ref(&divisor.0))
    }

    /// Quotient and remainder, rounding the quotient down.
    pub fn div_floor(&self, divisor: &Self) -> (Self, Self) {
        let (quotient, remainder) = self.0.div_rem_floor_ref(&divisor.0).into();
        (Self(quotient), Self(remainder))
    }

    pub fn root_floor(&self, degree: u32) -> Self {
        Self::new(self.0.root_ref(degree))
    }

    pub fn from_bigint(value: &BigInt) -> Self {
        let (sign, digits) = value.to_u32_digits();
        let magnitude = Self(Backend::from_digits(&digits, rug::integer::Order::Lsf));
        if sign == num_bigint::Sign::Minus { -&magnitude } else { magnitude }
    }

    pub fn to_bigint(&self) -> BigInt {
        let digits = self.0.to_digits(rug::integer::Order::Lsf);
        let magnitude = BigInt::new(num_bigint::Sign::Plus, digits);
        if self.sign().is_lt() { -magnitude } else { magnitude }
    }
}

#[cfg(not(feature = "mp"))]
impl Int {
    pub fn sign(&self) -> Ordering {
        self.0.sign().cmp(&num_bigint::Sign::NoSign)
    }

    pub fn bits(&self) -> u64 {
        self.0.bits()
    }

    pub fn is_odd(&self) -> bool {
        self.0.bit(0)
    }

    pub fn pow(&self, exponent: u32) -> Self {
        Self(self.0.pow(exponent))
    }

    /// Lehmer's algorithm: num-bigint's own gcd takes a pass over the operands for every bit.
    pub fn gcd(&self, other: &Self) -> Self {
        let (mut a, mut b) = (self.abs(), other.abs());
        if a < b {
            std::mem::swap(&mut a, &mut b);
        }
        while !b.is_zero() {
            let shift = a.bits().saturating_sub(62);
            let head = |x: &Self| Self(&x.0 >> shift).to_i64().unwrap_or(0);
            let (mut x, mut y) = (head(&a), head(&b));
            let (mut p, mut q, mut r, mut s) = (1_i64, 0_i64, 0_i64, 1_i64);
            while y + r != 0 && y + s != 0 && (x + p) / (y + r) == (x + q) / (y + s) {
                let k = (x + p) / (y + r);
                (p, q, r, s) = (r, s, p - k * r, q - k * s);
                (x, y) = (y, x - k * y);
            }
            (a, b) = if q == 0 {
                let remainder = Self(&a.0 % &b.0);
                (b, remainder)
            } else {
                (Self(&a.0 * p + &b.0 * q), Self(&a.0 * r + &b.0 * s))
            };
        }
        a
    }

    pub fn div_exact(&self, divisor: &Self) -> Self {
        Self(&self.0 / &divisor.0)
    }

    /// Quotient and remainder, rounding the quotient down.
    pub fn div_floor(&self, divisor: &Self) -> (Self, Self) {
        let (quotient, remainder) = num_integer::Integer::div_mod_floor(&self.0, &divisor.0);
        (Self(quotient), Self(remainder))
    }

    pub fn root_floor(&self, degree: u32) -> Self {
        Self(self.0.nth_root(degree))
    }

    pub fn from_bigint(value: &BigInt) -> Self {
        Self(value.clone())
    }

    pub fn to_bigint(&self) -> BigInt {
        self.0.clone()
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident) => {
        impl $trait for &Int {
            type Output = Int;
            fn $method(self, other: Self) -> Int {
                Int::new((&self.0).$method(&other.0))
            }
        }
    };
}
operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);

impl Neg for &Int {
    type Output = Int;
    fn neg(self) -> Int {
        Int::new(-&self.0)
    }
}

impl AddAssign<&Int> for Int {
    fn add_assign(&mut self, other: &Int) {
        self.0 += &other.0;
    }
}

impl MulAssign<&Int> for Int {
    fn mul_assign(&mut self, other: &Int) {
        self.0 *= &other.0;
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gcd_of_mersenne_numbers_follows_their_exponents() {
        let mersenne = |k: u64| &Int::new(1).shl(k) - &Int::new(1);
        for (a, b, common) in [(1000, 600, 200), (997, 991, 1), (64, 6400, 64), (77, 77, 77)] {
            let (x, y) = (Int::new(10).pow(301), Int::new(7).pow(330));
            let (x, y) = (&x * &mersenne(common), &y * &mersenne(common));
            assert_eq!(mersenne(a).gcd(&-&mersenne(b)), mersenne(common));
            assert_eq!(x.gcd(&y), mersenne(common));
        }
    }
}
