// The vertex kernel: the branch and bound that adds one vertex at a time, for few candidates and
// few labels, where no pair offers a choice of labels.
#pragma once

#include "core/merged_path.hpp"
#include "kernels/vertex/bounds.hpp"
#include "kernels/vertex/renumbering.hpp"

#include <memory>

namespace mlclique {

// It is given up to 32 times `Blocks` candidates for a clique whose own pairs are paid for, and
// refuses them if their labels don't fit. It tracks the labels by itself, and decides none on the
// path. It offers each clique that meets the target, or either target of a merged path, and once
// the path is pausing it postpones the rest. It moves to a narrower kernel as the candidates
// dwindle.
template <int Blocks>
class VertexKernel {
public:
    static constexpr int capacity = VertexTable<Blocks>::capacity;

    explicit VertexKernel(MergedPath &path) : path(path) {}

    // Searches among the candidates that `source` describes, in the narrowest kernel that holds
    // them. False, with nothing done, if they can't be loaded.
    template <class Source, class Candidates>
    bool solve(Source &&source, Candidates const &candidates, Price spent) {
        int const count = candidates.count();
        if constexpr (Blocks > 1)
            if (count <= capacity / 2)
                return narrower.solve(source, candidates, spent);
        if (count > capacity)
            return false;
        if (!levels) { // Neither is cleared, so only the pages that are used take memory.
            levels.reset(new Level[capacity + 2]); // One is for `separate`.
            bounds.reset(new VertexBounds<Blocks>);
        }
        if (!source.load(candidates, bounds->table, levels[0]))
            return false;
        path.charge(300 + 20 * Blocks * count);
        bounds->begin(levels[0], count, path.budget() - spent);
        costOfAll = spent + bounds->scale.total;
        Node root{levels[0], levels[0].rows, bounds->table.usable, spent};
        if (path.isMerged())
            bounds->scale.isUnit ? expandMerged<true>(root) : expandMerged<false>(root);
        else
            bounds->scale.isUnit ? expand<true>(root) : expand<false>(root);
        return true;
    }

private:
    using Level = VertexLevel<Blocks>;
    using Set = typename Level::Set;

    // A subproblem. It and its children differ in little, so they share what they can.
    struct Node {
        Level &level;
        Set const *rows; // The level's own once the pair bound has run; until then an ancestor's.
        Set open;        // The candidates.
        Price spent;
        int pressure = 0;           // The percentage of the slack that is sure to be spent.
        bool isWeighed = false;     // The merged search has applied the share bound already.
        Set coloured{}, leftover{}; // The candidates at the last colouring, and what it left.
    };

    // These affect speed alone, and were tuned on the paper's benchmark. Under low pressure the
    // label bounds seldom prune, so a child is coloured before its labels are worked out. From
    // `tight` on they mostly do, and are applied again after every branch.
    static constexpr int colourChildrenBelow = 50, tight = 85;
    // Renumbering pays where the branches times the need, which stands for their depth, reach this.
    static constexpr int worthNarrowing = 32;

    // Negative if the clique is over the budget, and never more than all labels together cost.
    Price slackOf(Node const &node) const {
        return std::min(path.budget(), costOfAll) - node.spent;
    }

    template <bool Unit>
    int stepsOf(Price amount) const {
        return Unit ? amount : bounds->scale.stepsOf(amount);
    }

    template <bool Unit>
    void expand(Node &node) {
        path.countNodes();
        int const need = path.need();
        Price slack = slackOf(node);
        if (slack < 0)
            return;
        if (need <= 0) {
            path.payAndOffer();
            if (path.leaveTie())
                return;
            return path.isPausing() ? postpone(node) : expand<Unit>(node);
        }
        int const steps = stepsOf<Unit>(slack);
        node.open &= node.level.price.atMost(steps);
        if (node.open.count() < need)
            return;
        if (!node.isWeighed && sharesMayPrune<Unit>(node, need, slack)) {
            auto const before = std::pair(node.open.count(), node.spent);
            if (!weighShares<Unit>(node, need))
                return;
            bool const changed = before != std::pair(node.open.count(), node.spent);
            if (changed && node.pressure >= tight && !weighShares<Unit>(node, need))
                return;
        }
        if (node.pressure < tight && !pairsMayConflict(node, steps))
            return branchLoosely<Unit>(node);

        Set const linked = node.open;
        if (slack = slackOf(node); slack < 0)
            return;
        path.charge(20 + linked.count() * Blocks * (2 + bounds->table.planes));
        bounds->template linkAffordablePairs<Unit>(node.level, node.rows, linked,
                                                   stepsOf<Unit>(slack));
        node.rows = node.level.rows;
        node.coloured = {};
        if (!bounds->peel(node.level, node.open, linked, need))
            return;
        if (node.pressure < tight)
            return branchLoosely<Unit>(node);
        branchTightly<Unit>(node, (linked - node.open).any());
    }

    // The merged search, in merged.hpp.
    template <bool Unit>
    void expandMerged(Node &node);
    template <bool Unit>
    bool weighBoth(Node &either, Node &larger, Node &cheaper);
    template <bool Unit>
    void separate(Node &larger, Node &cheaper);

    // Two candidates that each need at most half of the slack seldom conflict, so the pair bound
    // pays only if over a quarter of them need more.
    static bool pairsMayConflict(Node const &node, int steps) {
        return 4 * (node.open - node.level.price.atMost(steps / 2)).count() > node.open.count();
    }

    // Estimates whether the share bound can prune here. A label's share is its price over its
    // users, and both are taken at their means. The bound is tried at an estimate of 4/3 of the
    // slack, or of the slack itself where so few candidates can be left out that it is stronger.
    template <bool Unit>
    bool sharesMayPrune(Node const &node, int need, Price slack) const {
        Price const prices = Price{node.level.price.sumOver(node.open)}
                             << (Unit ? 0 : bounds->scale.shift);
        Price const unbought = costOfAll - node.spent;
        Price const shares = std::min(need * prices, std::max(prices, need * unbought));
        int const count = node.open.count();
        return prices > 0 && 3 * shares >= (count < 3 * need ? 3 : 4) * slack * count;
    }

    // Applies the share bound, and buys the unavoidable labels. False if no clique is left.
    template <bool Unit>
    bool weighShares(Node &node, int need) {
        int const spare = node.open.count() - need;
        Price const slack = slackOf(node);
        if (spare < 0 || slack < 0)
            return false;
        path.charge(30 + 6 * Blocks * bounds->table.planes);
        auto const shares = bounds->template splitPrices<Unit>(node.level, node.open, need);
        node.pressure = bounds->template weighShares<Unit>(shares, node.open, need, slack);
        if (node.pressure > 100)
            return false;
        node.spent += bounds->template buyUnavoidable<Unit>(node.level, spare);
        return slackOf(node) >= 0;
    }

    // Colours once, and branches on each leftover.
    template <bool Unit>
    void branchLoosely(Node &node) {
        Set leftover = colour(node, path.need());
        if (narrow(node, leftover))
            return;
        while (leftover.any()) {
            int const vertex = weakest<Unit>(node, leftover);
            leftover.remove(vertex);
            if (!descend<Unit>(node, vertex))
                return;
        }
    }

    // Applies the bounds again after each branch: under pressure, one candidate fewer often ends
    // it.
    template <bool Unit>
    void branchTightly(Node &node, bool sharesAreStale) {
        for (;; sharesAreStale = true) {
            Set const before = node.open;
            if (sharesAreStale && !weighShares<Unit>(node, path.need()))
                return;
            Set const leftover = colour(node, path.need());
            if (!leftover.any() || narrow(node, leftover) ||
                !descend<Unit>(node, weakest<Unit>(node, leftover)) ||
                !bounds->peel(node.level, node.open, before, path.need()))
                return;
        }
    }

    // An expensive candidate with few neighbours has the smallest tree, and shrinks the later ones.
    // One label of mean price counts as much as four neighbours. Where the labels play no part yet,
    // going backward through the colouring's order does better.
    template <bool Unit>
    int weakest(Node const &node, Set const &among) const {
        int const meanSteps = Unit ? 1 : std::max(1, stepsOf<Unit>(bounds->scale.mean));
        if (node.pressure == 0)
            return among.last();
        int most = 0;
        among.each([&](int vertex) {
            int const nonNeighbours = capacity - node.rows[vertex].countIn(node.open);
            int const weakness = 4 * node.level.price[vertex] + meanSteps * nonNeighbours;
            most = std::max(most, weakness << 8 | vertex); // The low byte carries the vertex along.
        });
        return most & 255;
    }

    // The candidates to branch on. A child that passed its parent's test is not coloured again.
    Set colour(Node &node, int need) {
        if (node.open != node.coloured) {
            path.charge(20 + 3 * node.open.count());
            node.coloured = node.open;
            node.leftover = uncoloured(node.open, node.rows, need - 1);
        }
        return node.leftover;
    }

    // Searches the cliques with `vertex`, and takes it out of the node. False if it is to pause.
    template <bool Unit, bool Merged = false>
    bool descend(Node &node, int vertex) {
        node.open.remove(vertex);
        assert(&node.level - levels.get() <= capacity);
        Node child{(&node.level)[1], node.rows, node.open & node.rows[vertex], node.spent};
        int const need = path.need() - 1;
        if (child.open.count() < need)
            return true;
        if (node.pressure >= colourChildrenBelow || need <= 0 || colour(child, need).any()) {
            path.join(bounds->table.vertices[vertex]);
            if (path.isPausing()) {
                postpone(child);
            } else {
                path.charge(30 + 3 * Blocks * bounds->table.planes);
                child.spent += bounds->template priceOf<Unit>(node.level, vertex);
                bounds->template join<Unit>(node.level, vertex, child.level);
                Merged ? expandMerged<Unit>(child) : expand<Unit>(child);
            }
            path.leave();
        }
        if (path.isPausing())
            postpone(node);
        return !path.isPausing();
    }

    // Searches the node in a narrower kernel, if it fits one and has enough branches to pay for it.
    bool narrow(Node const &node, Set const &leftover) {
        if constexpr (Blocks > 1)
            if (node.open.count() <= capacity / 2 &&
                leftover.count() * path.need() >= worthNarrowing)
                return narrower.solve(WiderKernel<Blocks>{bounds->table, node.level, node.rows,
                                                          path.need() - 1, leftover.count()},
                                      node.open, node.spent);
        return false;
    }

    void postpone(Node const &node) {
        path.postpone(verticesIn(node.open, bounds->table.vertices));
    }

    struct None {
        explicit None(MergedPath &) {}
    };

    MergedPath &path;
    std::unique_ptr<VertexBounds<Blocks>> bounds;
    std::unique_ptr<Level[]> levels; // By depth.
    Price costOfAll = 0;             // What is spent once every label in the table is bought.
    std::conditional_t<Blocks == 1, None, VertexKernel<Blocks / 2>> narrower{path};
};

using WidestVertexKernel = VertexKernel<8>;

} // namespace mlclique
