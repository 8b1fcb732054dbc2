#include "core/checks.hpp"

#include <algorithm>
#include <limits>
#include <stdexcept>
#include <tuple>

namespace mlclique {

void require(bool holds, char const *fault) {
    if (!holds)
        throw std::invalid_argument(fault);
}

void checkEdges(int vertexCount, std::span<Vertex const> sources, std::span<Vertex const> targets,
                std::span<Label const> labels, std::span<Price const> prices) {
    require(vertexCount >= 0, "The number of nodes is negative.");
    require(sources.size() == targets.size() && sources.size() == labels.size(),
            "The sources, targets and labels differ in length.");
    // Each edge is listed at both its ends, under a 32-bit index.
    require(sources.size() <= std::numeric_limits<Pair>::max() / 2, "There are too many edges.");
    for (std::size_t edge = 0; edge < sources.size(); ++edge) {
        auto const [source, target, label] = std::tuple(sources[edge], targets[edge], labels[edge]);
        require(0 <= source && source < target && target < vertexCount,
                "An edge's ends are not two nodes of the graph, the lower first.");
        require(label < std::ssize(prices) && (label < 0 || prices[label] > 0),
                "An edge's label has no positive price.");
        if (edge == 0)
            continue;
        auto const pair = std::pair(source, target);
        auto const before = std::pair(sources[edge - 1], targets[edge - 1]);
        require(before < pair ||
                    (before == pair && 0 <= labels[edge - 1] && labels[edge - 1] < label),
                "The edges are not sorted, or one is repeated.");
    }
}

void checkDemands(std::span<Vertex const> sources, std::span<Vertex const> targets,
                  std::span<int const> demands) {
    require(demands.empty() || demands.size() == sources.size(), "An edge has no demand.");
    for (std::size_t first = 0, last = 0; first < demands.size(); first = last) {
        while (last < demands.size() && sources[last] == sources[first] &&
               targets[last] == targets[first])
            ++last;
        require(1 <= demands[first] &&
                    demands[first] <= std::ssize(demands.subspan(first, last - first)),
                "A pair demands more labels than it has, or none.");
    }
}

void checkIndices(std::vector<std::int32_t> indices, int count) {
    std::sort(indices.begin(), indices.end());
    require(indices.empty() || (indices.front() >= 0 && indices.back() < count),
            "A node or a label is not in the graph.");
    require(std::adjacent_find(indices.begin(), indices.end()) == indices.end(),
            "A node or a label is repeated.");
}

void checkWeights(Graph const &graph, std::span<Weight const> weights) {
    auto const isInRange = [](Weight each) { return 0 <= each && each < Weight{1} << 44; };
    require(std::ssize(weights) == graph.vertexCount() && std::ranges::all_of(weights, isInRange),
            "A node has no weight, or one that is out of range.");
}

void checkRequired(Graph const &graph, std::vector<Vertex> const &required) {
    checkIndices(required, graph.vertexCount());
    std::size_t const others = std::max(graph.order.size(), required.size()) - 1;
    for (Vertex vertex : required)
        require(graph.links[vertex].size() == others,
                "A required node is not linked to every other node.");
}

} // namespace mlclique
