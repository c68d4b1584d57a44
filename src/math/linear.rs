//! Linear algebra on 3 × 3 matrices.

use glam::{DMat3, DVec3};

pub(crate) fn outer_product(a: DVec3, b: DVec3) -> DMat3 {
    DMat3::from_cols(a * b.x, a * b.y, a * b.z)
}

/// The unit eigenvector with the least eigenvalue of a symmetric matrix, by Jacobi rotations.
pub(crate) fn least_eigenvector(mut matrix: DMat3) -> DVec3 {
    let mut vectors = DMat3::IDENTITY;
    for (p, q) in [(0, 1), (0, 2), (1, 2)].into_iter().cycle().take(24) {
        let off_diagonal = matrix.col(p)[q];
        if off_diagonal.abs() <= 1e-200 + 1e-20 * (matrix.col(p)[p] - matrix.col(q)[q]).abs() {
            continue;
        }
        let angle = 0.5 * (2.0 * off_diagonal / (matrix.col(p)[p] - matrix.col(q)[q])).atan();
        let (sin, cos) = angle.sin_cos();
        let mut rotation = DMat3::IDENTITY;
        (rotation.col_mut(p)[p], rotation.col_mut(p)[q]) = (cos, sin);
        (rotation.col_mut(q)[p], rotation.col_mut(q)[q]) = (-sin, cos);
        matrix = rotation.transpose() * matrix * rotation;
        vectors *= rotation;
    }
    vectors.col(matrix.diagonal().min_position())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_normal_of_a_flat_cloud() {
        let (a, b) = (DVec3::new(1.0, 2.0, -0.5), DVec3::new(0.3, -1.0, 4.0));
        let found = least_eigenvector(outer_product(a, a) + outer_product(b, b));
        assert!(found.cross(a.cross(b).normalize()).length() < 1e-12);
    }
}
