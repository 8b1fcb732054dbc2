#include "search/open_tree.hpp"

#include "core/checks.hpp"

namespace mlclique {

namespace {

// No saved amount is larger, so that the sum of two can't overflow.
constexpr std::int64_t largestAmount = std::int64_t{1} << 61;

// A list starts with these, so that one of another version or another graph is told apart.
std::vector<std::int64_t> headerOf(Graph const &graph) {
    return {searchVersion, graph.vertexCount(), graph.pairCount(), graph.labelCount()};
}

class TreeReader {
public:
    TreeReader(Graph const &graph, std::vector<Vertex> const &required, std::size_t mostCandidates,
               std::span<std::int64_t const> numbers)
        : graph(graph), required(required), mostCandidates(mostCandidates), rest(numbers) {}

    SavedSearch read() {
        for (auto expected : headerOf(graph))
            require(next(0, largestAmount) == expected,
                    "The saved search belongs to another version or another graph.");
        SavedSearch saved;
        auto &[goal, tree] = saved;
        goal.size = next(0, graph.vertexCount() + 1);
        goal.budget = next(-1, largestAmount);
        goal.cheaperBudget = next(-1, goal.budget);
        goal.reliedOn = next(-1, largestAmount);
        goal.minimiseCost = next(0, 1);
        bool const isMerged = next(0, !goal.minimiseCost && !graph.hasChoice);
        tree.rootAim = isMerged ? Aim::both : Aim::goal;
        tree.costExcess = next(-largestAmount, largestAmount);
        auto const firstRoot = next(0, graph.order.size());
        tree.roots = std::span(graph.order).subspan(firstRoot);
        tree.roots = tree.roots.first(next(0, tree.roots.size()));
        for (auto count = next(0, rest.size()); count > 0; --count)
            tree.pool.push_back(subproblem(Aim::goal, tree.rootAim));
        for (auto count = next(0, isMerged ? rest.size() : 0); count > 0; --count)
            tree.forLater.push_back(subproblem(Aim::both, Aim::cheaper));
        require(rest.empty(), "The saved search goes on after its end.");
        return saved;
    }

private:
    std::int64_t next(std::int64_t least, std::int64_t most) {
        require(!rest.empty(), "The saved search is cut short.");
        std::int64_t const number = rest.front();
        require(least <= number && number <= most, "A number of the saved search is out of range.");
        rest = rest.subspan(1);
        return number;
    }

    std::vector<std::int32_t> indicesBelow(int limit) {
        std::vector<std::int32_t> indices(next(0, rest.size()));
        for (auto &index : indices)
            index = next(0, limit - 1);
        return indices;
    }

    Subproblem subproblem(Aim firstAim, Aim lastAim) {
        Subproblem each;
        each.aim = Aim(next(int(firstAim), int(lastAim)));
        each.clique = indicesBelow(graph.vertexCount());
        each.candidates = indicesBelow(graph.vertexCount());
        each.bought = indicesBelow(graph.labelCount());
        each.forbidden = indicesBelow(graph.labelCount());
        checkVertices(each);
        checkLabels(each);
        return each;
    }

    void checkVertices(Subproblem const &each) const {
        require(each.candidates.size() <= mostCandidates, "A saved subproblem is too large.");
        auto vertices = each.clique;
        vertices.insert(vertices.end(), each.candidates.begin(), each.candidates.end());
        checkIndices(vertices, graph.vertexCount());
        require(each.clique.size() >= required.size() &&
                    std::equal(required.begin(), required.end(), each.clique.begin()),
                "A saved clique does not start with the required nodes.");
        for (std::size_t at = required.size(); at < vertices.size(); ++at) {
            auto const links = graph.links[vertices[at]];
            require(!links.empty(), "A saved subproblem has a node without links.");
            for (Vertex member : std::span(each.clique).first(std::min(at, each.clique.size())))
                require(std::ranges::binary_search(links, member, {}, &Link::to),
                        "A node of a saved subproblem is not linked to its clique.");
        }
    }

    void checkLabels(Subproblem const &each) const {
        auto labels = each.bought;
        labels.insert(labels.end(), each.forbidden.begin(), each.forbidden.end());
        checkIndices(labels, graph.labelCount());
        Price left = largestAmount;
        for (Label label : each.bought)
            require(graph.prices[label] >= 0 && (left -= graph.prices[label]) >= 0,
                    "The price of a saved subproblem's labels is out of range.");
    }

    Graph const &graph;
    std::vector<Vertex> const &required;
    std::size_t const mostCandidates;
    std::span<std::int64_t const> rest;
};

} // namespace

std::vector<std::int64_t> encode(Graph const &graph, Goal::State const &goal,
                                 OpenTree const &tree) {
    auto numbers = headerOf(graph);
    // A goal that is beyond these limits means the same as one that is at them.
    Price const budget = std::max<Price>(goal.budget, -1);
    numbers.insert(numbers.end(), {std::min(goal.size, graph.vertexCount() + 1), budget,
                                   std::clamp<Price>(goal.cheaperBudget, -1, budget), goal.reliedOn,
                                   goal.minimiseCost, tree.rootAim == Aim::both, tree.costExcess,
                                   tree.roots.data() - graph.order.data(), std::ssize(tree.roots)});
    auto const append = [&](std::vector<std::int32_t> const &indices) {
        numbers.push_back(indices.size());
        numbers.insert(numbers.end(), indices.begin(), indices.end());
    };
    for (auto const *list : {&tree.pool, &tree.forLater}) {
        numbers.push_back(list->size());
        for (Subproblem const &each : *list) {
            numbers.push_back(int(each.aim));
            append(each.clique);
            append(each.candidates);
            append(each.bought);
            append(each.forbidden);
        }
    }
    return numbers;
}

SavedSearch decode(Graph const &graph, std::vector<Vertex> const &required,
                   std::size_t mostCandidates, std::span<std::int64_t const> numbers) {
    return TreeReader(graph, required, mostCandidates, numbers).read();
}

} // namespace mlclique
