// The mesh kernel: the search for plans while labels are still open.
#pragma once

#include "core/branching.hpp"
#include "plan/cover.hpp"
#include "plan/reach.hpp"
#include "plan/savings.hpp"

namespace mlclique::plan {

// It is given any subproblem, and offers every plan in it that is within the path's limits. It
// branches on labels or on vertices, and hands over to the leaf kernel once no label is open. When
// the path pauses, it postpones what is left and returns.
class MeshKernel {
public:
    MeshKernel(Path &path, Branching forced)
        : path(path), terms(path.terms), forced(forced), views(path), cover(path, views),
          leaf(path) {}

    void solve(std::vector<Vertex> const &candidates);

private:
    // One subproblem, with what the bounds have worked out for it.
    struct Frame {
        explicit Frame(Path &path) : choice(path) {}

        View view;
        VertexSet open;
        std::vector<VertexSet> possible; // The pairs that are paid for, or could be.
        PriceMatrix cheapest;            // Their lowest prices.
        std::vector<std::int32_t> thresholds;
        std::vector<Price> scores, scoresWithLabel;
        std::vector<int> places;     // Those of the view's labels that are open, the best one last.
        std::vector<double> promise; // By place.
        Choice choice;
        ReachBound reach;
        SavingsBound savings;
        Price leastLinks = 0, lastScore = 0;
        int surveyedVertices = 0, surveyedLabels = 0;
        bool usesReach = false, usesSavings = false, hasTables = false;
        std::vector<OpenLabel> toBuy; // All at once, with no branch that leaves one out.
        int bestOption = -1;
        // A pause leaves these, so that what it has postponed need not be read from the graph.
        std::optional<Path::Mark> madeAt, pausedAt;
    };

    bool takeUp(std::vector<Vertex> const &candidates);
    void expand(Frame &frame);
    void goOn(Frame &frame);
    bool branch(Frame &frame);
    void branchOnLabel(Frame &frame, int place);
    void branchOnVertex(Frame &frame, int vertex);
    void descend(Frame &frame, VertexSet const &members, VertexSet const &open,
                 std::span<OpenLabel const> bought);
    void searchLeaf(Frame &frame);
    void postpone(View const &view, VertexSet const &open);

    bool narrow(Frame &frame);
    void survey(Frame &frame);
    bool applyCover(Frame &frame);
    bool applyCheapest(Frame &frame);
    bool applyTables(Frame &frame, bool isFresh);
    bool narrowWith(Frame &frame, int place, VertexSet &open);
    Price slackOf(Frame const &frame) const;
    int mostLabels(Frame const &frame);

    int chooseLabel(Frame &frame);
    double labelTree(Frame const &frame);
    bool favoursLabels(Frame const &frame, double onLabels) const;
    int chooseVertex(Frame const &frame) const;

    Path &path;
    Terms const &terms;
    Branching const forced;
    std::optional<Scale> scale;
    ViewMaker views;
    CoverBound cover;
    LeafKernel leaf;
    Selector selector;
    std::deque<Frame> frames;
    std::size_t depth = 0;
    std::vector<Price> costs;
    std::vector<Ints> joining;
};

} // namespace mlclique::plan
