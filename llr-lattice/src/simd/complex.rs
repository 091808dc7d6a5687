use fearless_simd::prelude::*;
use fearless_simd::{f32x16, mask32x16};

use super::layout::{LANES, Link};

/// Sixteen complex numbers.
#[derive(Clone, Copy)]
pub(super) struct Complex<S: Simd> {
    pub re: f32x16<S>,
    pub im: f32x16<S>,
}

impl<S: Simd> Complex<S> {
    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        Self { re: f32x16::splat(simd, 0.0), im: f32x16::splat(simd, 0.0) }
    }

    #[inline(always)]
    pub fn load(simd: S, link: &Link) -> Self {
        Self {
            re: f32x16::load_array_ref(simd, &link.re),
            im: f32x16::load_array_ref(simd, &link.im),
        }
    }

    #[inline(always)]
    pub fn store(self, link: &mut Link) {
        self.re.store_array(&mut link.re);
        self.im.store_array(&mut link.im);
    }

    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }

    #[inline(always)]
    pub fn times(self, other: Self) -> Self {
        Self {
            re: self.re.mul_sub(other.re, self.im * other.im),
            im: self.re.mul_add(other.im, self.im * other.re),
        }
    }

    /// `self * conj(other)`.
    #[inline(always)]
    pub fn times_conj(self, other: Self) -> Self {
        Self { re: self.dot(other), im: self.im.mul_sub(other.re, self.re * other.im) }
    }

    /// `self + a * conj(b)`.
    #[inline(always)]
    pub fn plus_times_conj(self, a: Self, b: Self) -> Self {
        Self {
            re: a.re.mul_add(b.re, a.im.mul_add(b.im, self.re)),
            im: (-a.re).mul_add(b.im, a.im.mul_add(b.re, self.im)),
        }
    }

    /// `Re(self * conj(other))`.
    #[inline(always)]
    pub fn dot(self, other: Self) -> f32x16<S> {
        self.re.mul_add(other.re, self.im * other.im)
    }

    /// `self` in the lanes of `mask`, and `other` elsewhere.
    #[inline(always)]
    pub fn or(self, other: Self, mask: mask32x16<S>) -> Self {
        Self { re: mask.select(self.re, other.re), im: mask.select(self.im, other.im) }
    }

    /// Moves values into the lanes of the neighbouring block along `AXIS`, if `crosses_face`.
    #[inline(always)]
    pub fn across<const AXIS: usize>(self, crosses_face: bool) -> Self {
        if crosses_face {
            Self { re: flip::<S, AXIS>(self.re), im: flip::<S, AXIS>(self.im) }
        } else {
            self
        }
    }
}

/// Swaps the lanes that differ in bit `AXIS`. The compiler makes one shuffle of it.
#[inline(always)]
fn flip<S: Simd, const AXIS: usize>(vector: f32x16<S>) -> f32x16<S> {
    let lanes = vector.to_array();
    let mut flipped = [0.0; LANES];
    for (lane, value) in flipped.iter_mut().enumerate() {
        *value = lanes[lane ^ (1 << AXIS)];
    }
    f32x16::load_array(vector.simd, flipped)
}
