// The label kernel: the branch and bound that buys or forbids one label at a time.
#pragma once

#include "kernels/clique/kernel.hpp"
#include "kernels/label/last_label.hpp"
#include "kernels/label/loader.hpp"
#include "kernels/label/reach.hpp"

#include <deque>

namespace mlclique {

// It is given any subproblem of the general search, and refuses it if the path has no memory for a
// matrix of each open label. It buys and forbids labels on the path, and adds no vertex to it. Once
// the path is pausing, it postpones the rest with a snapshot.
//
// At each subproblem it drops the vertices and labels that the reach bound rules out, and colours
// the pairs that are still possible. Once no label is left, the clique kernel takes over.
class LabelKernel {
public:
    LabelKernel(SearchPath &path, Subgraph const &subgraph, CliqueKernel &cliques);

    // Searches the subproblem that the path has reached, whose `members` and `candidates` are
    // numbered as in the subgraph. False, with nothing done, if it is too large to load.
    bool solve(std::vector<int> const &members, VertexSet const &candidates);

    // Searches a subproblem that this kernel, or another thread's, has postponed.
    void resume(LabelSnapshot const &snapshot);

private:
    // A subproblem, as its matrices and what is known on them.
    struct Frame {
        LabelMatrices const &matrices;
        LabelLevel &level;
        std::size_t depth; // The level's place in `levels`.
    };

    LabelLevel &levelAt(std::size_t depth);
    void expand(Frame frame);
    bool isLastLabel(Frame frame) const;
    void scanLastLabels(Frame frame, Tiles const &gains);
    bool searchGroup(Frame frame, std::span<int const> group, Tiles const &gains);
    void searchLeaf(Frame frame, Tiles const &paid, VertexSet const &alive);
    bool propagate(Frame frame);
    bool forbidLosingLabels(Frame frame);
    bool isDominated(Frame frame, Price mostToSpend);
    bool mayHoldClique(Frame frame);
    Shorts completable(Frame frame, int place);
    bool findCandidates(Frame frame, Tiles const &pairs, VertexSet const &alive);
    int chooseLabel(Frame frame) const;
    void buyEachOfABatch(Frame frame);
    void buyAndExpand(Frame frame, int index, VertexSet const &reaching);
    void close(Frame frame, int index);
    void forbid(Frame frame, int index);
    template <class Count>
    void countGains(Frame frame, Count count);
    void drop(Frame frame, VertexSet const &vertices);
    void recount(Frame frame);
    bool paysToRenumber(Frame frame, Work spentHere) const;
    bool renumberAndExpand(Frame frame);
    void postpone(Frame frame);

    SearchPath &path;
    bool const anyLabel;
    LabelLoader loader;
    ReachBound reach;
    LastLabel lastLabel;
    CliqueKernel &cliques;
    std::deque<LabelLevel> levels; // Kept for reuse, so that a subproblem allocates nothing.
    VertexSet candidates;
    Tiles possible, lackingInTile;
};

} // namespace mlclique
