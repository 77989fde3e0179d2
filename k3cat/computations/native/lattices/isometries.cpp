#include "lattices/isometries.hpp"

#include <deque>
#include <optional>

#include "groups/points.hpp"
#include "lattices/colouring.hpp"
#include "support/interpreter.hpp"

namespace k3cat {
namespace {

class Backtrack {
public:
    explicit Backtrack(const CharacteristicSet& set) : set_(set), refiner_(set) {
        nodes_.push_back({refiner_.first(), {}, true});
    }

    // Compares every branch with the first, which builds a stabiliser chain from the bottom.
    void find_group() {
        if (set_.chamber.simple_roots.empty()) {
            Matrix negation = identity(set_.lattice.rank());
            for (Vector& row : negation) row = -std::move(row);
            generators.push_back(negation);
            forks_.push_back(0);
            nodes_[0].symmetries.push_back(std::move(negation));
        }
        explore(0);
        chain = reference_->path;
    }

    // The leaf with the least fingerprints, and then the least Gram matrix. Needs the group.
    Matrix find_least_leaf() {
        minimising_ = true;
        reference_.reset();
        fingerprints_.clear();
        explore(0);
        return read(*reference_).basis->basis;
    }

    std::vector<Matrix> generators;  // of the stabiliser of the chamber
    std::vector<int> chain;          // the points of the first branch
    Integer order = 1;

private:
    struct Node {
        Colouring colouring;
        std::vector<Matrix> symmetries;  // automorphisms that fix the path to this node
        bool inherited;                  // whether those of the parent have been drawn on
    };
    struct Leaf {
        std::vector<int> path;
        Colouring colouring;
        std::optional<PartialBasis> basis = {};
        Matrix gram = {};
    };

    // Done late, because most lattices have no second leaf to compare.
    Leaf& read(Leaf& leaf) const {
        if (leaf.basis) return leaf;
        leaf.basis = refiner_.basis(leaf.colouring);
        leaf.gram = restricted(set_.lattice.gram, leaf.basis->basis);
        return leaf;
    }

    // Returns the depth at which the search goes on.
    int explore(int depth) {
        Node& node = nodes_[depth];
        if (node.colouring.is_discrete()) return visit_leaf(depth);
        // Each choice is independent of the earlier ones, unless hashes clash again and again.
        if (depth > 2 * set_.lattice.rank())
            throw std::runtime_error("the colours do not separate");
        const bool on_chain = !minimising_ && !reference_;
        const std::vector<int>& cell = node.colouring.cell;
        if (const int resume = branch(depth, cell[0], on_chain); resume < depth) return resume;

        inherit(depth);
        const int size = int(cell.size());
        Orbits orbits(size);
        std::size_t applied = 0;
        int count = size;  // of orbits
        const auto apply = [&](const Matrix& symmetry) {
            if (count == 1) return;
            count_work_(8 * size);
            const PointIndex::Action g = index().action(symmetry);
            for (int i = 0; i < size; ++i) {
                const int image = index().image(cell[i], g);
                count -= orbits.join(
                    i, int(std::lower_bound(cell.begin(), cell.end(), image) - cell.begin()));
            }
        };
        // Only the chain needs whole orbits; elsewhere an orbit in pieces just prunes less.
        const auto catch_up = [&] {
            if (size > 2000 && node.symmetries.size() > applied + 3) {
                for (const Matrix& g : random_elements(node.symmetries, 3, random_)) apply(g);
                if (!on_chain) applied = node.symmetries.size();
            }
            for (; applied < node.symmetries.size(); ++applied) apply(node.symmetries[applied]);
        };
        // One new generator often makes a long cell a single orbit, which is then listed once.
        if (on_chain && size > 2000) branch(depth, cell[size / 2], false);
        for (int i = 1; catch_up(), i < size; ++i) {
            if (orbits.leader(i) != i) continue;
            if (const int resume = branch(depth, cell[i], false); resume < depth) return resume;
        }
        if (on_chain) {
            int length = 0;
            for (int i = 0; i < size; ++i) length += orbits.leader(i) == 0;
            order *= length;
        }
        return depth;
    }

    int branch(int depth, int point, bool on_chain) {
        count_work_(8 * nodes_[depth].colouring.odd.size());
        std::optional<Colouring> child = refiner_.individualise(
            nodes_[depth].colouring, point, [&](std::size_t round, std::uint64_t fingerprint) {
                return accepts(round, fingerprint);
            });
        if (!child) return depth;
        path_.push_back(point);
        nodes_.push_back({std::move(*child), {}, on_chain});
        const int resume = explore(depth + 1);
        nodes_.pop_back();
        path_.pop_back();
        return resume;
    }

    // A branch must match the reference, or when minimising may beat it and take its place.
    bool accepts(std::size_t round, std::uint64_t fingerprint) {
        if (round < fingerprints_.size() && fingerprint != fingerprints_[round]) {
            if (!minimising_ || fingerprint > fingerprints_[round]) return false;
            fingerprints_.resize(round);
            reference_.reset();
        }
        if (round >= fingerprints_.size()) fingerprints_.resize(round + 1, fingerprint);
        return true;
    }

    // Done late, because most branches off the chain succeed at their first try.
    void inherit(int depth) {
        if (std::exchange(nodes_[depth].inherited, true)) return;
        if (chain.size() >= std::size_t(depth) &&
            std::equal(path_.begin(), path_.begin() + depth, chain.begin())) {
            for (std::size_t i = 0; i < generators.size(); ++i)
                if (forks_[i] >= depth) nodes_[depth].symmetries.push_back(generators[i]);
            return;
        }
        inherit(depth - 1);
        for (Matrix& g :
             random_stabiliser(nodes_[depth - 1].symmetries, index(), path_[depth - 1], random_))
            nodes_[depth].symmetries.push_back(std::move(g));
    }

    const PointIndex& index() {
        if (!index_) index_.emplace(set_.pairs);
        return *index_;
    }

    int visit_leaf(int depth) {
        Leaf leaf{path_, nodes_[depth].colouring};
        if (!reference_ || (minimising_ && read(leaf).gram < read(*reference_).gram)) {
            reference_ = std::move(leaf);
            return depth;
        }
        if (read(leaf).gram != read(*reference_).gram) return depth;
        Matrix g = reference_->basis->inverse() * leaf.basis->basis;
        if (set_.chamber.weyl_vector * g != set_.chamber.weyl_vector) return depth;
        std::vector<int> image = reference_->path;
        const PointIndex::Action action = index().action(g);
        for (int& point : image) point = index().image(point, action);
        if (image != path_) return depth;

        // The branch below the fork is the image of one that has been searched.
        int fork = 0;
        while (path_[fork] == reference_->path[fork]) ++fork;
        for (int d = 0; d <= fork; ++d) nodes_[d].symmetries.push_back(g);
        if (minimising_) return fork;
        generators.push_back(std::move(g));
        forks_.push_back(fork);
        return fork;
    }

    const CharacteristicSet& set_;
    ColourRefiner refiner_;
    std::optional<PointIndex> index_;
    std::deque<Node> nodes_;
    std::vector<int> path_;
    std::vector<int> forks_;                   // how many points of the chain each generator fixes
    std::vector<std::uint64_t> fingerprints_;  // by round, on the path to the reference leaf
    std::optional<Leaf> reference_;
    bool minimising_ = false;
    Random random_{0};
    WorkCounter count_work_;
};

// Whether the pairs that are linked to one of them by nonzero products are seen to have full rank.
bool is_connected(const CharacteristicSet& set) {
    const int n = set.lattice.rank();
    PartialBasis reached(n);
    Vector probe(n);  // the products with a random vector of that span
    Random random(0);
    WorkCounter count_work;
    for (int before = -1; before < reached.size;) {
        before = reached.size;
        for (auto v = set.pairs.rbegin(); v != set.pairs.rend(); ++v) {
            count_work(n);
            if ((reached.size && !dot(*v, probe)) || !reached.saturate(*v)) continue;
            if (reached.size == n) return true;
            add_multiple(probe, std::int64_t(1 + random.below(1000)), *v * set.lattice.gram);
        }
    }
    return false;
}

}  // namespace

std::optional<Group> automorphism_group(const Matrix& gram, bool unless_split) {
    const CharacteristicSet set(gram);
    if (unless_split && !is_connected(set)) return std::nullopt;
    Backtrack search(set);
    search.find_group();
    std::vector<Matrix> generators = set.chamber.simple_reflections();
    generators.insert(generators.end(), search.generators.begin(), search.generators.end());
    if (!set.chamber.simple_roots.empty() || search.order > 2) {  // else it is -1 in any basis
        const Matrix inverse = unimodular_inverse(set.lattice.basis);
        for (Matrix& g : generators) g = inverse * g * set.lattice.basis;
    }
    Matrix base = set.chamber.simple_roots;
    for (const int point : search.chain) base.push_back(set.point(point));
    return Group{set.chamber.group_order * search.order, std::move(generators),
                 base * set.lattice.basis};
}

std::pair<Matrix, Matrix> canonical_basis(const Matrix& gram) {
    const CharacteristicSet set(gram);
    Backtrack search(set);
    search.find_group();
    const Matrix basis = search.find_least_leaf() * set.lattice.basis;
    return {basis, restricted(gram, basis)};
}

std::pair<Matrix, Integer> canonical_form_and_order(const Matrix& gram) {
    const CharacteristicSet set(gram);
    Backtrack search(set);
    search.find_group();
    const Integer order = set.chamber.group_order * search.order;
    return {restricted(gram, search.find_least_leaf() * set.lattice.basis), order};
}

}  // namespace k3cat
