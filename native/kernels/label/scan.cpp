// The label kernel's scan of a subproblem whose slack pays for just one more of many labels.
#include "kernels/label/kernel.hpp"

namespace mlclique {

namespace {
// A group is widened by a factor after each success, which is larger until the first failure.
constexpr double firstGrowth = 1.5, growth = 1.05, shrinkage = 0.7, widestGroup = 32;
} // namespace

// Whether the slack pays for no two of the open labels.
bool LabelKernel::isLastLabel(Frame frame) const {
    Price cheapest = path.slack();
    for (int label : frame.level.open) {
        if (frame.matrices.prices[label] <= path.slack() - cheapest)
            return false;
        cheapest = std::min(cheapest, frame.matrices.prices[label]);
    }
    return true;
}

// Each label leads straight to a leaf. They are tried in turn, the commonest first, without the
// bounds between them. Most leaves are so far from holding a clique that the union of several
// holds none either, so they are tried in groups. The level's degrees and the `gains` may be too
// high.
void LabelKernel::scanLastLabels(Frame frame, Tiles const &gains) {
    path.charge(lastLabel.begin(frame.matrices, frame.level, anyLabel));
    double width = 1, factor = firstGrowth;
    do {
        auto const group = lastLabel.nextGroup(width);
        if (searchGroup(frame, group, gains)) {
            for (std::size_t left = group.size(); left > 0; --left)
                forbid(frame, frame.level.open.size() - 1);
            width = std::min(width * factor, widestGroup);
        } else {
            width = std::max(width * shrinkage, 1.0);
            factor = growth;
        }
    } while (!frame.level.open.empty() && !path.isPausing());
}

// Searches the leaf of one label, or refutes those of several. False if it can't refute them.
bool LabelKernel::searchGroup(Frame frame, std::span<int const> group, Tiles const &gains) {
    auto const &[matrices, level, depth] = frame;
    path.countNodes();
    Price const price = matrices.prices[group[0]];
    if (group.size() == 1 && (price > path.slack() || isDominated(frame, price)))
        return true;
    Work work = 0;
    bool const isLeft = lastLabel.peel(group, gains, path.wantedSize(), work);
    path.charge(work);
    if (!isLeft)
        return true;
    if (group.size() > 1)
        return !findCandidates(frame, lastLabel.paid, lastLabel.alive) ||
               !cliques.mayHold(TileSource(matrices, lastLabel.paid, candidates), path.need());
    auto const decided = path.decisions();
    path.buy(matrices.labels[group[0]]);
    searchLeaf(frame, lastLabel.paid, lastLabel.alive);
    path.undoTo(decided);
    return true;
}

} // namespace mlclique
