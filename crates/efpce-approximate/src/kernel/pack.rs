//! A few numbers side by side, on which one vector instruction works.

use std::array::from_fn;
use std::ops::{Add, AddAssign, Mul, Sub};

use crate::float::Float;

pub(crate) const LANES: usize = 4;

/// One number for each lane.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(crate) struct Pack<N>(pub(super) [N; LANES]);

impl<N: Float> Pack<N> {
    pub(crate) const ZERO: Self = Self([N::ZERO; LANES]);

    #[inline(always)]
    pub(crate) fn all(number: N) -> Self {
        Self([number; LANES])
    }

    #[inline(always)]
    fn with(self, other: Self, operation: impl Fn(N, N) -> N) -> Self {
        let mut lanes = self.0;
        for (lane, other) in lanes.iter_mut().zip(other.0) {
            *lane = operation(*lane, other);
        }
        Self(lanes)
    }

    #[inline(always)]
    pub(crate) fn larger(self, other: Self) -> Self {
        self.with(other, N::larger)
    }

    #[inline(always)]
    pub(crate) fn root(self) -> Self {
        self.with(self, |x, _| x.root())
    }

    /// 1 / `self`, or 0 in the lanes that are too near 0 for that.
    #[inline(always)]
    pub(crate) fn inverse_or_zero(self) -> Self {
        self.with(self, |x, _| N::ONE / x).only_where(self)
    }

    /// `self` in the lanes where `sizes` has an inverse, and 0 in the others.
    #[inline(always)]
    fn only_where(self, sizes: Self) -> Self {
        self.with(sizes, |x, size| if size > N::LEAST { x } else { N::ZERO })
    }

    /// 1 in the lanes where `self` has no inverse, and 0 in the others.
    #[inline(always)]
    pub(crate) fn vanishes(self) -> Self {
        Self::all(N::ONE) - Self::all(N::ONE).only_where(self)
    }

    pub(super) fn from_fn(lane: impl FnMut(usize) -> N) -> Self {
        Self(from_fn(lane))
    }
}

/// The number at `place`, counting through all lanes of `packs`.
#[inline(always)]
pub(super) fn lane<N: Copy>(packs: &[Pack<N>], place: usize) -> N {
    packs[place / LANES].0[place % LANES]
}

#[inline(always)]
pub(super) fn lane_mut<N>(packs: &mut [Pack<N>], place: usize) -> &mut N {
    &mut packs[place / LANES].0[place % LANES]
}

macro_rules! operator {
    ($Op:ident $op:ident) => {
        impl<N: Float> $Op for Pack<N> {
            type Output = Self;
            #[inline(always)]
            fn $op(self, other: Self) -> Self {
                self.with(other, N::$op)
            }
        }
    };
}
operator!(Add add);
operator!(Sub sub);
operator!(Mul mul);

impl<N: Float> AddAssign for Pack<N> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

/// Runs `task` with vectors as wide as a pack, if the processor has them. Only what is inlined into it
/// gains. No product is fused with a sum, so the bits are the same either way.
#[inline(always)]
pub(super) fn vectorised(task: impl FnOnce()) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn with_avx2(task: impl FnOnce()) {
            task();
        }
        #[allow(unsafe_code, reason = "there is no safe way to choose instructions at run time")]
        // SAFETY: the processor has just been seen to have AVX2.
        return unsafe { with_avx2(task) };
    }
    with_usual_vectors(task);
}

/// WebAssembly has vectors only where they are asked for. Every current browser runs them.
#[cfg_attr(target_family = "wasm", target_feature(enable = "simd128"))]
#[inline]
fn with_usual_vectors(task: impl FnOnce()) {
    task();
}
