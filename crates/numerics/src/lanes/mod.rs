//! Vector arithmetic. A lane is one position in a vector, and holds one path or one particle.
//!
//! The code is plain loops over [`LANES`] values, which the compiler vectorises inside
//! [`dispatch`]. It uses only operations that IEEE 754 rounds exactly, in a fixed order, so every
//! instruction set gives the same bits.

mod math;
mod normals;
mod real;
mod student;

pub use math::{
    NearOnePower, ROUNDER, confine, exp, half_tanh, half_tanh_fraction, ln, sin_cos_but_for_sign,
};
pub use normals::Normals;
pub use real::Real;
pub use student::{student_log_peak, to_student};

use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicU8, Ordering};

/// The number of paths that are advanced together. It is the same on every processor, whatever the
/// width of its vectors.
pub const LANES: usize = 64;

/// One value for each lane.
pub type Row = [f64; LANES];

/// Sums a row by halves, which vectorises and keeps one order at every width.
#[inline(always)]
pub fn sum_of_lanes(mut row: Row) -> f64 {
    for half in [32, 16, 8, 4, 2, 1] {
        for i in 0..half {
            row[i] += row[half + i];
        }
    }
    row[0]
}

/// The fused multiply-add, where there is one.
pub trait Fma {
    /// Returns self·factor + term. A processor rounds that once. WebAssembly has no such
    /// instruction, and emulating one is a hundred times slower, so there it is rounded twice.
    #[must_use]
    fn fma(self, factor: Self, term: Self) -> Self;
}

impl Fma for f64 {
    #[inline(always)]
    #[allow(clippy::disallowed_methods)]
    fn fma(self, factor: Self, term: Self) -> Self {
        if cfg!(target_family = "wasm") {
            self * factor + term
        } else {
            self.mul_add(factor, term)
        }
    }
}

impl Fma for f32 {
    #[inline(always)]
    #[allow(clippy::disallowed_methods)]
    fn fma(self, factor: Self, term: Self) -> Self {
        if cfg!(target_family = "wasm") {
            self * factor + term
        } else {
            self.mul_add(factor, term)
        }
    }
}

/// A buffer of rows that starts on a cache line.
pub struct Rows {
    values: Vec<f64>,
    start: usize,
    rows: usize,
}

impl Rows {
    /// Allocates this many rows of zeros.
    pub fn zeroed(rows: usize) -> Self {
        let values = vec![0.0; rows * LANES + 7];
        Self {
            start: values.as_ptr().align_offset(64).min(7),
            values,
            rows,
        }
    }
}

/// This cannot be derived, since the copy's cache lines start at another offset.
impl Clone for Rows {
    fn clone(&self) -> Self {
        let mut copy = Self::zeroed(self.rows);
        copy.copy_from_slice(self);
        copy
    }
}

impl Deref for Rows {
    type Target = [Row];

    #[inline(always)]
    fn deref(&self) -> &[Row] {
        &self.values[self.start..].as_chunks().0[..self.rows]
    }
}

impl DerefMut for Rows {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [Row] {
        &mut self.values[self.start..].as_chunks_mut().0[..self.rows]
    }
}

/// A vector instruction set. The variants run from the narrowest to the widest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Width {
    /// The instructions that every processor has.
    Portable,
    /// AVX2, with 256 bits and fused multiply-add.
    Avx2,
    /// AVX-512, with 512 bits.
    Avx512,
}

static WIDEST_ALLOWED: AtomicU8 = AtomicU8::new(Width::Avx512 as u8);

impl Width {
    /// Keeps the whole process at this width or narrower.
    pub fn limit(self) {
        WIDEST_ALLOWED.store(self as u8, Ordering::Relaxed);
    }

    /// Returns the widths that this processor supports.
    pub fn available() -> Vec<Self> {
        #[cfg(target_arch = "x86_64")]
        let wide = [
            (Self::Avx2, pulp::x86::V3::is_available()),
            (Self::Avx512, pulp::x86::V4::is_available()),
        ];
        #[cfg(not(target_arch = "x86_64"))]
        let wide: [(Self, bool); 0] = [];
        std::iter::once(Self::Portable)
            .chain(
                wide.into_iter()
                    .filter_map(|(width, has)| has.then_some(width)),
            )
            .collect()
    }
}

/// Runs `work` compiled for the widest instruction set allowed. Only what is inlined into `work`
/// benefits, so mark the closure and its callees `#[inline(always)]`.
#[inline(always)]
pub fn dispatch<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    {
        let allowed = WIDEST_ALLOWED.load(Ordering::Relaxed);
        if let Some(simd) = pulp::x86::V4::try_new().filter(|_| allowed >= Width::Avx512 as u8) {
            return simd.vectorize(work);
        }
        if let Some(simd) = pulp::x86::V3::try_new().filter(|_| allowed >= Width::Avx2 as u8) {
            return simd.vectorize(work);
        }
    }
    work()
}
