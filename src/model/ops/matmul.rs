//! Matrix products for narrow matrices, with the widest vector instructions that the CPU has.
//!
//! The result is cut into tiles of up to six rows by four registers. Each tile stays in registers while
//! `DEPTH` terms of its sums are added.

use pulp::{Arch, Simd, WithSimd};

/// Rows of the right matrix to go through at once, so that they stay in the cache.
const DEPTH: usize = 128;

/// `out += left × right`, where `right` and `out` are `width` wide, a multiple of `LANES`.
pub(super) fn add_product(out: &mut [f32], left: &[f32], right: &[f32], width: usize) {
    Arch::new().dispatch(Product::<false> { out, left, right, width });
}

/// `out += leftᵀ × right`.
pub(super) fn add_transposed_product(out: &mut [f32], left: &[f32], right: &[f32], width: usize) {
    Arch::new().dispatch(Product::<true> { out, left, right, width });
}

pub(super) fn transposed(matrix: &[f32], width: usize) -> Vec<f32> {
    let (mut out, height) = (vec![0.0; matrix.len()], matrix.len() / width);
    for (column, line) in out.chunks_exact_mut(height).enumerate() {
        line.iter_mut().zip(matrix[column..].iter().step_by(width)).for_each(|(to, from)| *to = *from);
    }
    out
}

struct Product<'a, const TRANSPOSED: bool> {
    out: &'a mut [f32],
    left: &'a [f32],
    right: &'a [f32],
    width: usize,
}

impl<const TRANSPOSED: bool> WithSimd for Product<'_, TRANSPOSED> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let (rows, depth) = (self.out.len() / self.width, self.right.len() / self.width);
        let (out, right) = (S::as_mut_simd_f32s(self.out).0, S::as_simd_f32s(self.right).0);
        let width = self.width / S::F32_LANES;
        let mut tiles = Tiles::<S, TRANSPOSED> { simd, out, left: self.left, right, width, rows, depth };
        for first in (0..depth).step_by(DEPTH) {
            let (mut row, along) = (0, (first, DEPTH.min(depth - first)));
            while row < rows {
                row += match rows - row {
                    6.. => tiles.band::<6>(row, along),
                    4.. => tiles.band::<4>(row, along),
                    2.. => tiles.band::<2>(row, along),
                    _ => tiles.band::<1>(row, along),
                };
            }
        }
    }
}

struct Tiles<'a, S: Simd, const TRANSPOSED: bool> {
    simd: S,
    out: &'a mut [S::f32s],
    left: &'a [f32],
    right: &'a [S::f32s],
    /// In registers.
    width: usize,
    rows: usize,
    depth: usize,
}

impl<S: Simd, const TRANSPOSED: bool> Tiles<'_, S, TRANSPOSED> {
    #[inline(always)]
    fn band<const ROWS: usize>(&mut self, row: usize, along: (usize, usize)) -> usize {
        let mut column = 0;
        while column < self.width {
            column += match self.width - column {
                left @ 3.. if S::REGISTER_COUNT >= 32 && left % 3 == 0 => {
                    self.tile::<ROWS, 3>(row, column, along)
                }
                4.. if S::REGISTER_COUNT >= 32 => self.tile::<ROWS, 4>(row, column, along),
                2.. => self.tile::<ROWS, 2>(row, column, along),
                _ => self.tile::<ROWS, 1>(row, column, along),
            };
        }
        ROWS
    }

    /// A tile of the result stays in registers for the whole sum.
    #[inline(always)]
    #[expect(
        clippy::needless_range_loop,
        reason = "closures would not be compiled with the vector instructions"
    )]
    #[expect(clippy::manual_memcpy, reason = "a copy that is not inlined keeps the sums in memory")]
    fn tile<const ROWS: usize, const COLUMNS: usize>(
        &mut self,
        row: usize,
        column: usize,
        (first, count): (usize, usize),
    ) -> usize {
        let (simd, width) = (self.simd, self.width);
        let mut sums = [[simd.splat_f32s(0.0); COLUMNS]; ROWS];
        let mut lines: [&[f32]; ROWS] = [&[]; ROWS];
        for i in 0..ROWS {
            let known = &self.out[(row + i) * width + column..][..COLUMNS];
            for j in 0..COLUMNS {
                sums[i][j] = known[j];
            }
            if !TRANSPOSED {
                lines[i] = &self.left[(row + i) * self.depth + first..][..count];
            }
        }
        for step in 0..count {
            let right = &self.right[(first + step) * width + column..][..COLUMNS];
            let across =
                if TRANSPOSED { &self.left[(first + step) * self.rows + row..][..ROWS] } else { &[] };
            for i in 0..ROWS {
                let factor = simd.splat_f32s(if TRANSPOSED { across[i] } else { lines[i][step] });
                for j in 0..COLUMNS {
                    sums[i][j] = simd.mul_add_e_f32s(factor, right[j], sums[i][j]);
                }
            }
        }
        for i in 0..ROWS {
            let out = &mut self.out[(row + i) * width + column..][..COLUMNS];
            for j in 0..COLUMNS {
                out[j] = sums[i][j];
            }
        }
        COLUMNS
    }
}
