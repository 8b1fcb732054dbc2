// The general search: the branch and bound that takes any subproblem, one for each thread.
#pragma once

#include "core/branching.hpp"
#include "kernels/label/kernel.hpp"
#include "kernels/vertex/loader.hpp"
#include "kernels/vertex/merged.hpp"
#include "search/budget_filter.hpp"
#include "search/cover_bound.hpp"
#include "search/forecast.hpp"
#include "search/sieve.hpp"
#include "search/thread_path.hpp"

namespace mlclique {

// Whether the graph is so dense that it can be searched as one subproblem. Otherwise its roots, of
// which none has more candidates than the degeneracy, are far easier than the whole.
bool isDense(Graph const &graph);

// It reads each pair's labels from a list, so it has no limits, and is slow. At each subproblem it
// asks the forecast what to branch on, and hands over to that kernel if the subproblem fits it.
// Otherwise it branches once itself, which makes the subproblems smaller.
class alignas(64) GeneralSearch {
public:
    GeneralSearch(Graph const &graph, Goal &goal, Slice &slice, Branching forced);

    // Searches until the subproblem is done or it is time to pause. Returns what is left of it,
    // the deepest part first.
    std::vector<Subproblem> solve(Subproblem const &subproblem);

    // Whether the label kernel would take the subproblem as a whole.
    bool suitsLabelKernel(Subproblem const &subproblem);

    Work costExcess() const { return path.costExcess(); }
    std::int64_t nodesVisited() const { return path.nodesVisited(); }

private:
    // What need not be tried again on a subproblem, as its branches are taken away.
    struct Tried {
        bool sieve = false;
        bool filterInVain = false; // The filter drops under an eighth of the candidates.
        int tooManyForLabels = 0;  // The label kernel had no memory for this many candidates.
    };

    VertexSet enter(Subproblem const &subproblem);
    void descend(VertexSet const &open);
    void expand(VertexSet open);
    bool branch(VertexSet &open, Tried &tried);
    bool searchOnLabels(VertexSet const &open, Tried &tried);
    bool branchPlainly(VertexSet &open, VertexSet const &leftover);
    void branchWithBounds(VertexSet &open, VertexSet const &leftover, int need);
    bool favoursLabels(VertexSet const &open);
    bool eitherFavoursLabels(VertexSet const &open);
    bool searchMerged(VertexSet const &open);
    bool payForFullClique(VertexSet const &open);
    bool joinFreeCandidates(VertexSet &open);
    void branchOnLabel(Label label, VertexSet const &open);
    void branchOnVertex(int vertex, VertexSet &open, VertexSet const &row);
    Label bestOption();
    void join(int vertex);

    ThreadPath path;
    Branching forced;
    bool keepsWholeGraph;
    Subgraph subgraph; // The whole graph, or else the vertices of the subproblem last taken up.
    std::vector<int> members;    // The path's clique, numbered as in the subgraph.
    std::size_t membersPaid = 0; // For how many of them the filter has bought the labels.
    BudgetFilter filter;
    CoverBound cover;
    Tally tally;
    Forecast forecast;
    Sieve sieve;
    VertexLoader vertexLoader;
    WidestVertexKernel vertexKernel;
    CliqueKernel cliqueKernel;
    LabelKernel labelKernel;
};

} // namespace mlclique
