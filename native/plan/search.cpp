#include "plan/search.hpp"

#include "core/checks.hpp"
#include "search/general_search.hpp"

namespace mlclique::plan {

namespace {
// The saved tree has the form of the other search's, whose goal is not used here.
constexpr Goal::State noGoal{0, 0, -1, -1, false};
} // namespace

Search::Search(Terms const &terms, Quantity goal, std::size_t wanted, bool wantsHeaviest,
               Branching forced)
    : terms(terms), target(goal, wanted, wantsHeaviest), improver(terms, target), forced(forced),
      isCandidate(terms.graph.vertexCount()) {
    Graph const &graph = terms.graph;
    for (Vertex vertex : graph.order)
        isCandidate[vertex] = std::ranges::all_of(terms.required, [&](Vertex required) {
            return std::ranges::binary_search(graph.links[vertex], required, {}, &Link::to);
        });
    tree.roots = std::span(graph.order).first(isWhole() ? 0 : graph.order.size());
    if (isWhole())
        add({});
    else
        tree.pool.emplace_back().clique = terms.required;
}

void Search::add(std::vector<Label> labels) {
    require(isWhole(), "The graph is too large for one subproblem.");
    checkIndices(labels, terms.graph.labelCount());
    Subproblem &whole = tree.pool.emplace_back();
    whole.clique = terms.required;
    whole.bought = std::move(labels);
    std::ranges::copy_if(terms.graph.order, std::back_inserter(whole.candidates),
                         [&](Vertex vertex) { return isCandidate[vertex]; });
}

// No root has more candidates than the degeneracy. Where that is a third of a large graph or less,
// the roots are far easier than the whole, unless each would read the same many quotes again.
bool Search::isWhole() const {
    int const count = terms.graph.order.size();
    bool const hasManyQuotes = std::ssize(terms.quotes.items) > Work{8} * terms.graph.pairCount();
    return count <= 256 || (hasManyQuotes && isDense(terms.graph)) ||
           3 * terms.graph.degeneracy() > count;
}

std::vector<std::int64_t> Search::save() const {
    auto numbers = encode(terms.graph, noGoal, tree);
    auto const [weight, budget, bill] = target.limits();
    numbers.insert(numbers.end(), {weight, budget, bill});
    return numbers;
}

void Search::restore(std::span<std::int64_t const> numbers) {
    require(numbers.size() >= 3, "The saved search is cut short.");
    auto const &order = terms.graph.order;
    auto const widest = isWhole() ? order.size() : terms.graph.core[order.back()];
    tree = decode(terms.graph, terms.required, widest, numbers.first(numbers.size() - 3)).tree;
    auto const limits = numbers.last(3);
    target.tighten({limits[0], limits[1], limits[2]});
}

bool Search::run(Work work, int threads) {
    while (std::ssize(workers) < threads)
        workers.push_back(std::make_unique<Worker>(terms, target, crew.slice, forced));
    crew.run(
        work, threads, [&](Subproblem &subproblem) { return take(subproblem); },
        [&](int thread, Subproblem const &subproblem) {
            workers[thread]->path.moveTo(subproblem);
            workers[thread]->kernel.solve(subproblem.candidates);
        },
        [&](int thread) {
            auto &rest = workers[thread]->path.postponed;
            std::move(rest.rbegin(), rest.rend(), std::back_inserter(tree.pool));
            rest.clear();
        });
    return tree.pool.empty() && tree.roots.empty();
}

std::int64_t Search::nodesVisited() const {
    std::int64_t nodes = 0;
    for (auto const &worker : workers)
        nodes += worker->path.nodesVisited;
    return nodes;
}

// A clique belongs to the root that is its first vertex in the order.
bool Search::take(Subproblem &subproblem) {
    if (!tree.pool.empty()) {
        subproblem = std::move(tree.pool.back());
        tree.pool.pop_back();
        return true;
    }
    while (!tree.roots.empty()) {
        Vertex const root = tree.roots.back();
        tree.roots = tree.roots.first(tree.roots.size() - 1);
        if (!isCandidate[root])
            continue;
        subproblem = {};
        subproblem.clique = terms.required;
        subproblem.clique.push_back(root);
        for (Link link : terms.graph.later[root])
            if (isCandidate[link.to])
                subproblem.candidates.push_back(link.to);
        Weight weight = 0;
        for (auto const *vertices : {&subproblem.clique, &subproblem.candidates})
            for (Vertex vertex : *vertices)
                weight += terms.weights[vertex];
        if (weight >= target.limits().weight)
            return true;
    }
    return false;
}

} // namespace mlclique::plan
