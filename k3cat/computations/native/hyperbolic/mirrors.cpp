#include "hyperbolic/mirrors.hpp"

#include "lattices/enumeration.hpp"

namespace k3cat {

// The form 2 (x, u) (x, v) - (u, v) (x, x) is positive definite, and small on the vectors sought.
std::pair<Matrix, Matrix> crossing_vectors(const Matrix& gram, const Matrix& basis, const Vector& u,
                                           const Vector& v, const Integer& norm) {
    const int n = int(basis.size());
    const Vector near = u * gram, far = v * gram;
    const Integer product = dot(near, v);
    Matrix majorant = restricted(gram, basis);
    Vector p, q;
    for (const Vector& row : basis) {
        p.push_back(dot(near, row));
        q.push_back(dot(far, row));
    }
    for (int i = 0; i < n; ++i)
        for (int j = 0; j < n; ++j)
            majorant[i][j] = p[i] * q[j] + q[i] * p[j] - product * majorant[i][j];
    const Reduced lattice = lll(std::move(majorant));
    Matrix rows = lattice.basis * basis, found;

    const auto offer = [&](Vector r) {
        if (dot(near, r).sign() < 0) r = -std::move(r);
        if (!dot(near, r) || dot(far, r).sign() > 0 || k3cat::norm(r, gram) != norm) return;
        if (found.size() == max_pairs(n)) too_many_pairs(n);
        found.push_back(std::move(r));
    };
    Enumeration search{-norm * product, [&](const Vector& x, const Integer&) { offer(x * rows); }};

    // Deep in a cusp f is very short, so its multiples are solved for and not walked through.
    const Vector f = dot(near, rows[0]).sign() > 0 ? rows[0] : -rows[0], cusp = f * gram;
    if (!dot(cusp, f)) {
        search.admit_modulo = 1;
        search.admit = [&](const Vector& x) {
            Vector y = x * rows;
            const Integer excess = norm - k3cat::norm(y, gram), slope = dot(cusp, y) * 2;
            if (slope && !(excess % slope)) {
                add_multiple(y, excess / slope, f);
                offer(y);
            } else if (!slope && !excess) {
                for (Vector r : {y, -y}) {
                    add_multiple(r, -dot(near, r) / dot(near, f) + 1, f);
                    for (; dot(far, r).sign() <= 0; add_multiple(r, 1, f)) offer(r);
                }
            }
            return false;
        };
    }
    search.run(lattice);
    return {std::move(found), std::move(rows)};
}

}  // namespace k3cat
