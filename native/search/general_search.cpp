#include "search/general_search.hpp"

#include <utility>

namespace mlclique {

namespace {
// The roots then overlap so much that loading each would take far longer than loading the graph.
bool linksATenthOfThePairs(Graph const &graph) {
    Work const count = graph.order.size();
    return count * count < Work{20} * graph.pairCount();
}

// Up to this size, the bitsets of the whole graph are short enough to serve every root.
constexpr std::size_t smallGraph = 1024;
} // namespace

bool isDense(Graph const &graph) {
    int const count = graph.order.size();
    // Where pairs offer a choice, each root would try the same sets of labels again.
    return count <= maxLabelKernelVertices &&
           (3 * graph.degeneracy() > count || (graph.hasChoice && linksATenthOfThePairs(graph)));
}

GeneralSearch::GeneralSearch(Graph const &graph, Goal &goal, Slice &slice, Branching forced)
    : path(graph, goal, slice), forced(forced),
      keepsWholeGraph(isDense(graph) ||
                      (graph.order.size() <= smallGraph && linksATenthOfThePairs(graph))),
      subgraph(graph), filter(path, subgraph, members), cover(path), tally(graph),
      forecast(path, subgraph, members), sieve(path, subgraph),
      vertexLoader(path, subgraph, members), vertexKernel(path), cliqueKernel(path),
      labelKernel(path, subgraph, cliqueKernel) {}

std::vector<Subproblem> GeneralSearch::solve(Subproblem const &subproblem) {
    if (auto const *labels =
            std::get_if<std::shared_ptr<LabelSnapshot const>>(&subproblem.snapshot)) {
        path.moveTo(subproblem);
        labelKernel.resume(**labels);
    } else if (auto const *leaf =
                   std::get_if<std::shared_ptr<CliqueSnapshot const>>(&subproblem.snapshot)) {
        path.moveTo(subproblem);
        cliqueKernel.resume(**leaf);
        path.leaveTie();
    } else {
        expand(enter(subproblem));
    }
    return path.takePostponed();
}

bool GeneralSearch::suitsLabelKernel(Subproblem const &subproblem) {
    VertexSet const open = enter(subproblem);
    return path.isMerged() ? eitherFavoursLabels(open) : favoursLabels(open);
}

bool GeneralSearch::favoursLabels(VertexSet const &open) {
    if (forced != Branching::automatic)
        return forced == Branching::labels;
    return forecast.favoursLabels(open);
}

// Sets the path to the subproblem, and returns its candidates as numbered in the subgraph.
VertexSet GeneralSearch::enter(Subproblem const &subproblem) {
    path.moveTo(subproblem);
    if (!keepsWholeGraph) {
        auto vertices = subproblem.clique;
        vertices.insert(vertices.end(), subproblem.candidates.begin(), subproblem.candidates.end());
        path.charge(subgraph.load(vertices));
    } else if (subgraph.size == 0) {
        // Greedy colouring does best with the densest part first.
        path.charge(subgraph.load({path.graph.order.rbegin(), path.graph.order.rend()}));
    }
    path.charge(200 + 2 * subproblem.candidates.size());
    members.clear();
    for (Vertex vertex : subproblem.clique)
        members.push_back(subgraph.numberOf(vertex));
    membersPaid = 0;
    VertexSet open = subgraph.none;
    for (Vertex vertex : subproblem.candidates)
        open.add(subgraph.numberOf(vertex));
    return open;
}

void GeneralSearch::join(int vertex) {
    members.push_back(vertex);
    path.join(subgraph.vertices[vertex]);
}

void GeneralSearch::descend(VertexSet const &open) {
    if (path.isPausing())
        path.postpone(verticesIn(open, subgraph.vertices));
    else
        expand(open);
}

// A subproblem always branches once before it pauses, so that a search in slices makes progress.
void GeneralSearch::expand(VertexSet open) {
    auto const decided = path.decisions(), size = members.size(), paidBefore = membersPaid;
    for (Tried tried; branch(open, tried);) {
        if (path.isPausing()) {
            path.postpone(verticesIn(open, subgraph.vertices));
            break;
        }
    }
    path.undoTo(decided);
    path.leave(members.size() - size);
    members.resize(size);
    membersPaid = paidBefore;
}

// Searches one branch of the subproblem and takes it away. False once nothing is left.
bool GeneralSearch::branch(VertexSet &open, Tried &tried) {
    path.countNodes();
    int const need = path.need();
    path.charge(200 + 2 * open.count() * open.words.size());
    auto leftover = uncoloured(open, subgraph.rows.data(), need - 1);
    if ((need > 0 && !leftover.any()) || !filter.payForClique(membersPaid))
        return false;
    membersPaid = members.size();
    if (need <= 0 && !path.isMerged())
        return payForFullClique(open);
    if (joinFreeCandidates(open))
        return true;
    if (path.isMerged())
        return !searchMerged(open);

    int const count = open.count();
    bool const isWide = !path.graph.hasChoice && count > WidestVertexKernel::capacity;
    if (isWide && tried.filterInVain)
        return branchPlainly(open, leftover);
    if (searchOnLabels(open, tried))
        return false;
    if (tried.tooManyForLabels > 0 && count > 2 * need)
        return branchPlainly(open, leftover);
    if (filter.unpaid.empty()) {
        if (!std::exchange(tried.sieve, true) && sieve.refutes(open))
            return false;
        if (vertexKernel.solve(vertexLoader, open, path.spent()))
            return false;
    }
    // The filter has little to go by where each vertex can pay for all its pairs in the clique.
    if (isWide && path.graph.affordsPairs(path.wantedSize() - 1, path.slack())) {
        tried.filterInVain = true;
        return branchPlainly(open, leftover);
    }

    if (!filter.narrow(open, need))
        return false;
    tried.filterInVain = 8 * open.count() > 7 * count;
    leftover = uncoloured(open, filter.rows.data(), need - 1);
    if (leftover.any())
        branchWithBounds(open, leftover, need);
    return leftover.any();
}

// Hands the subproblem to the label kernel if it suits that, and there is memory for it. Where
// there is not, the branches on vertices are smaller, and so at last is what they leave.
bool GeneralSearch::searchOnLabels(VertexSet const &open, Tried &tried) {
    if (!path.graph.hasLabels()) {
        cliqueKernel.solve(RowSource(subgraph.vertices, subgraph.rows, open));
        path.leaveTie();
        return true;
    }
    int const count = open.count();
    if (tried.tooManyForLabels > 0 && count > tried.tooManyForLabels - shortCount)
        return false;
    tried.tooManyForLabels = 0;
    if (!favoursLabels(open))
        return false;
    tried.tooManyForLabels = count;
    return labelKernel.solve(members, open);
}

// Takes a branch without the filter, which reads every pair. On a subproblem that is too large for
// the vertex kernel, the labels can wait until the branches have become small enough for it.
bool GeneralSearch::branchPlainly(VertexSet &open, VertexSet const &leftover) {
    int const last = leftover.last();
    branchOnVertex(last, open, subgraph.rows[last]);
    return true;
}

// Takes the branch that the filter's findings suggest. `leftover` was coloured for `need`.
void GeneralSearch::branchWithBounds(VertexSet &open, VertexSet const &leftover, int need) {
    if (open.count() == need) {
        // With as many colours as vertices, the candidates are a clique.
        open.each([&](int vertex) { join(vertex); });
        open = subgraph.none;
    } else if (!filter.unpaid.empty() && filter.leeway <= 1) {
        // The clique's own pairs take nearly all the slack, so few choices for them are left.
        branchOnLabel(bestOption(), open);
    } else {
        int weakest = leftover.last();
        leftover.each([&](int vertex) {
            if (filter.promise[vertex] < filter.promise[weakest])
                weakest = vertex;
        });
        branchOnVertex(weakest, open, filter.rows[weakest]);
    }
}

// Only the vertex kernel looks for a larger and a cheaper clique at once. If it is not the one for
// both, this leaves the cheaper for later, and is false.
bool GeneralSearch::searchMerged(VertexSet const &open) {
    if (path.need() > 0 &&
        (sieve.refutes(open) ||
         (!eitherFavoursLabels(open) && vertexKernel.solve(vertexLoader, open, path.spent()))))
        return true;
    path.deferCheaper(verticesIn(open, subgraph.vertices));
    return false;
}

bool GeneralSearch::eitherFavoursLabels(VertexSet const &open) {
    return path.holdsForEither([&] { return path.slack() >= 0 && favoursLabels(open); });
}

// One step for a clique that is large enough: only the choices among its pairs' labels are left.
bool GeneralSearch::payForFullClique(VertexSet const &open) {
    if (filter.unpaid.empty()) {
        path.offer();
        return !path.leaveTie();
    }
    auto const outcome = cover.tighten(filter.unpaid);
    if (outcome == CoverBound::Outcome::unchanged)
        branchOnLabel(bestOption(), open);
    return outcome != CoverBound::Outcome::infeasible;
}

// A candidate whose pairs with all others are paid for makes any clique here larger, at no cost.
bool GeneralSearch::joinFreeCandidates(VertexSet &open) {
    auto const size = members.size();
    int count = open.count();
    open.each([&](int vertex) {
        bool isFree = subgraph.rows[vertex].countIn(open) == count - 1;
        auto const check = [&](int other) {
            isFree = isFree && path.isPaid(subgraph.labels(vertex, other));
        };
        if (!isFree)
            return;
        std::for_each(members.begin(), members.end(), check);
        subgraph.rows[vertex].eachIn(open, check);
        path.charge(2 * (count + members.size()));
        if (isFree) {
            open.remove(vertex);
            --count;
            join(vertex);
        }
    });
    return members.size() > size;
}

void GeneralSearch::branchOnVertex(int vertex, VertexSet &open, VertexSet const &row) {
    open.remove(vertex);
    join(vertex);
    descend(open & row);
    members.pop_back();
    path.leave();
}

void GeneralSearch::branchOnLabel(Label label, VertexSet const &open) {
    auto const decided = path.decisions();
    path.buy(label);
    descend(open);
    path.undoTo(decided);
    path.forbid(label);
}

// Of the tightest unpaid pair's options, the one that serves most unpaid pairs for its price.
Label GeneralSearch::bestOption() {
    tally.clear();
    for (auto options : filter.unpaid)
        tally.addPair(options);
    Label best = -1;
    double most = 0;
    for (Label label : filter.unpaid.front()) {
        double const worth = tally.servedBy(label) / path.graph.prices[label];
        if (path.stateOf(label) == LabelState::open && worth > most) {
            most = worth;
            best = label;
        }
    }
    return best;
}

} // namespace mlclique
