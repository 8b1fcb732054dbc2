#include "search/search.hpp"

namespace mlclique {

Search::Search(Graph const &graph, std::vector<Vertex> required, int size, Price budget,
               bool minimiseCost, Branching branching, std::int64_t memory)
    : goal(size, budget, minimiseCost), graph(graph), required(std::move(required)),
      isRequired(graph.vertexCount()), branching(branching), crew(memory) {
    for (Vertex vertex : this->required)
        isRequired[vertex] = true;
    workers.push_back(std::make_unique<GeneralSearch>(graph, goal, crew.slice, branching));
    startAtRoot();
}

// The whole graph is one subproblem if a kernel is to take it. Otherwise it is split into roots.
void Search::startAtRoot() {
    goal.noteRestart();
    bool const isWhole = graph.order.size() <= WidestVertexKernel::capacity || favoursLabels();
    tree.roots = std::span(graph.order).first(isWhole ? 0 : graph.order.size());
    tree.pool = {isWhole ? wholeGraph() : Subproblem{required, {}, {}, {}, {}, tree.rootAim}};
}

Subproblem Search::wholeGraph() const {
    Subproblem whole{required, {}, {}, {}, {}, tree.rootAim};
    for (Vertex vertex = 0; vertex < graph.vertexCount(); ++vertex)
        if (graph.core[vertex] > 0 && !isRequired[vertex])
            whole.candidates.push_back(vertex);
    return whole;
}

bool Search::merge(Price cost) {
    goal.addCheaper(cost);
    tree.rootAim = Aim::both;
    if (graph.hasChoice || favoursLabels()) {
        tree.rootAim = Aim::goal;
        return false;
    }
    startAtRoot();
    return true;
}

void Search::turnToCost() {
    goal.aimAtCost(goal.targets().second);
    tree.rootAim = Aim::goal;
    std::erase_if(tree.pool, [](Subproblem const &each) { return each.aim == Aim::goal; });
    std::move(tree.forLater.rbegin(), tree.forLater.rend(), std::back_inserter(tree.pool));
    tree.forLater = {};
    for (Subproblem &each : tree.pool)
        each.aim = Aim::goal;
}

void Search::restore(std::span<std::int64_t const> numbers) {
    std::size_t const mostCandidates =
        isDense(graph) ? graph.order.size() : WidestVertexKernel::capacity + graph.degeneracy();
    auto saved = decode(graph, required, mostCandidates, numbers);
    goal.restore(saved.goal);
    tree = std::move(saved.tree);
}

bool Search::favoursLabels() {
    if (graph.order.size() > WidestVertexKernel::capacity && !isDense(graph))
        return false;
    return workers[0]->suitsLabelKernel(wholeGraph());
}

bool Search::run(Work work, int threads) {
    if (goal.needsRestart())
        startAtRoot();
    while (std::ssize(workers) < threads)
        workers.push_back(std::make_unique<GeneralSearch>(graph, goal, crew.slice, branching));
    std::vector<std::vector<Subproblem>> rests(workers.size());
    std::vector<Work> excesses(workers.size());
    crew.run(
        work, threads,
        [&](Subproblem &subproblem) {
            if (!take(subproblem))
                return false;
            // Where the cost takes most of the work, the size goes first: a larger clique would
            // make that work needless, and the user is to learn the size in any case.
            if (subproblem.aim == Aim::both && tree.costExcess > 0) {
                tree.forLater.push_back(subproblem);
                subproblem.aim = Aim::goal;
            }
            return true;
        },
        [&](int thread, Subproblem const &subproblem) {
            Work const before = workers[thread]->costExcess();
            rests[thread] = workers[thread]->solve(subproblem);
            excesses[thread] = workers[thread]->costExcess() - before;
        },
        [&](int thread) {
            tree.costExcess += excesses[thread];
            putBack(std::move(rests[thread]));
        });
    return tree.pool.empty() && !hasRoot() && !goal.needsRestart();
}

std::int64_t Search::nodesVisited() const {
    std::int64_t nodes = 0;
    for (auto const &worker : workers)
        nodes += worker->nodesVisited();
    return nodes;
}

// Takes what a thread has left of a subproblem, the deepest part first.
void Search::putBack(std::vector<Subproblem> rest) {
    for (auto each = rest.rbegin(); each != rest.rend(); ++each)
        (each->aim == Aim::cheaper ? tree.forLater : tree.pool).push_back(std::move(*each));
}

// Core numbers never fall along the order, so one that is too small ends the roots.
bool Search::hasRoot() const {
    return !tree.roots.empty() && graph.core[tree.roots.back()] + 1 >= leastSize();
}

// Most roots come from the densest end, where large cliques tend to lie. One in eight comes from
// the other, since a large clique among vertices of low degree would else be found last of all.
Vertex Search::takeRoot() {
    bool const isSparsest = (graph.order.size() - tree.roots.size()) % 8 == 7;
    Vertex const root = isSparsest ? tree.roots.front() : tree.roots.back();
    tree.roots = tree.roots.subspan(isSparsest, tree.roots.size() - 1);
    return root;
}

int Search::leastSize() const {
    return goal.size() - isMerged();
}

// A clique belongs to the root that is its first vertex in the order.
bool Search::take(Subproblem &subproblem) {
    if (!tree.pool.empty()) {
        subproblem = std::move(tree.pool.back());
        tree.pool.pop_back();
        return true;
    }
    while (hasRoot()) {
        Vertex const root = takeRoot();
        if (isRequired[root])
            continue;
        subproblem = {required, {}, {}, {}, {}, tree.rootAim};
        subproblem.clique.push_back(root);
        subproblem.candidates.reserve(graph.later[root].size());
        for (Link link : graph.later[root])
            if (!isRequired[link.to])
                subproblem.candidates.push_back(link.to);
        if (std::ssize(subproblem.clique) + std::ssize(subproblem.candidates) >= leastSize())
            return true;
    }
    return false;
}

} // namespace mlclique
