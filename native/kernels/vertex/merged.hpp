// The vertex kernel's search for a larger and a cheaper clique in one tree.
//
// Near the root the two trees are much alike, so they share the branches, the labels that each new
// member brings, and the splitting of prices. Each target keeps its own candidates. Where one of
// them is ruled out, or the pair bound is due, each goes on alone. In this file, the path's need is
// that of the cheaper clique, and its budget is that of the larger.
#pragma once

#include "kernels/vertex/kernel.hpp"

namespace mlclique {

template <int Blocks>
template <bool Unit>
void VertexKernel<Blocks>::expandMerged(Node &either) {
    Node larger{either.level, either.rows, either.open, either.spent}, cheaper = either;
    while (path.need() > 0 && weighBoth<Unit>(either, larger, cheaper)) {
        path.countNodes();
        Set const leftover = colour(either, path.need());
        if (narrow(either, leftover))
            return;
        // A larger clique holds one of the vertices that one more colour leaves over.
        Set forLarger = uncoloured(leftover, either.rows, 1);
        while (forLarger.any()) {
            int const vertex = weakest<Unit>(either, forLarger);
            forLarger.remove(vertex);
            if (!descend<Unit, true>(either, vertex))
                return;
            if (either.pressure >= tight)
                break;
        }
        larger.open &= either.open;
        cheaper.open &= either.open;
        if (!forLarger.any()) {
            larger.open = {};
            cheaper.coloured = cheaper.open;
            cheaper.leftover = leftover & cheaper.open;
            if (!cheaper.leftover.any())
                return;
            break;
        }
    }
    separate<Unit>(larger, cheaper);
}

// Applies the price bound and the share bound for each target, and leaves one that is ruled out
// without candidates. True if the two are to go on together, as `either`.
template <int Blocks>
template <bool Unit>
bool VertexKernel<Blocks>::weighBoth(Node &either, Node &larger, Node &cheaper) {
    int const need = path.need();
    Price const slack = slackOf(either);
    Price const lesserSlack = std::min(slack, path.cheaperBudget() - either.spent);
    auto const keepAffordable = [&](Node &node, int members, Price within) {
        node.isWeighed = false;
        node.open &= node.level.price.atMost(stepsOf<Unit>(std::max<Price>(within, 0)));
        if (within < 0 || node.open.count() < members)
            node.open = {};
        return node.open.any();
    };
    bool const mayBeLarger = keepAffordable(larger, need + 1, slack);
    if (!keepAffordable(cheaper, need, lesserSlack) || !mayBeLarger)
        return false;

    either.open = larger.open | cheaper.open;
    bool const isLargerTighter = slack * need < lesserSlack * (need + 1);
    if (sharesMayPrune<Unit>(either, need + isLargerTighter,
                             isLargerTighter ? slack : lesserSlack)) {
        path.charge(45 + 6 * Blocks * bounds->table.planes);
        auto const shares = bounds->template splitPrices<Unit>(either.level, either.open, need + 1);
        auto const weigh = [&](Node &node, int members, Price within) {
            node.pressure = bounds->template weighShares<Unit>(shares, node.open, members, within);
            if (node.pressure > 100)
                node.open = {};
        };
        weigh(larger, need + 1, slack);
        weigh(cheaper, need, lesserSlack);
        if (!(larger.open | cheaper.open).any())
            return false;
        // With no cheaper clique left, any clique here takes one more of the candidates.
        int const taken = cheaper.open.any() ? need : need + 1;
        int const spare = either.open.count() - taken;
        Price const paid = bounds->template buyUnavoidable<Unit>(either.level, spare);
        either.spent += paid;
        for (Node *node : {&larger, &cheaper}) {
            node->spent = either.spent;
            node->isWeighed = node->pressure < tight || (paid == 0 && node->open == either.open);
        }
        if (paid > lesserSlack)
            return false;
        either.open = larger.open | cheaper.open;
        either.pressure = std::min(larger.pressure, cheaper.pressure);
    }
    return larger.open.any() && cheaper.open.any() &&
           !pairsMayConflict(cheaper, stepsOf<Unit>(lesserSlack));
}

// Searches for each target alone, among the candidates that it has left.
template <int Blocks>
template <bool Unit>
void VertexKernel<Blocks>::separate(Node &larger, Node &cheaper) {
    // A clique that needs no more members may be a cheaper one as it stands.
    if (!cheaper.open.any() && path.need() > 0) {
        if (larger.open.any())
            path.searchLargerAlone([&] { expand<Unit>(larger); });
        return;
    }
    bool mayBeLarger = larger.open.any();
    if (mayBeLarger) {
        // The search buys labels in its level, so it gets a copy.
        Level &copy = (&larger.level)[1];
        bounds->copy(larger.level, copy);
        Node alone{copy, larger.rows, larger.open, larger.spent, larger.pressure, larger.isWeighed};
        path.searchLargerFirst([&] { expand<Unit>(alone); });
        mayBeLarger = path.isPausing();
    }
    if (mayBeLarger)
        cheaper.open |= larger.open;
    path.searchCheaper([&] { mayBeLarger ? postpone(cheaper) : expand<Unit>(cheaper); });
}

} // namespace mlclique
