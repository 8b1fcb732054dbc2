#include "heuristics/leaf_tabu.hpp"

namespace mlclique {

namespace {
// Of the vertices with the most paid pairs, it keeps this many and four for each that it starts
// with.
constexpr std::size_t spareVertices = 1024;

std::vector<bool> pairsPaidBy(Graph const &graph, std::vector<Label> const &labels) {
    std::vector<std::uint8_t> isBought(graph.labelCount());
    for (Label label : labels)
        isBought[label] = true;
    std::vector<bool> isPaid(graph.pairCount());
    for (Pair pair = 0; pair < graph.pairCount(); ++pair) {
        int bought = 0;
        for (Label label : graph.labels[pair])
            bought += isBought[label];
        isPaid[pair] = bought >= graph.demandOf(graph.labels[pair]);
    }
    return isPaid;
}
} // namespace

LeafTabu::LeafTabu(Graph const &graph, std::vector<Vertex> const &required, Solution const &start)
    : best{{}, start.labels, start.cost}, required(required) {
    auto const isPaid = pairsPaidBy(graph, start.labels);
    std::vector<std::size_t> degrees(graph.vertexCount()), toRequired(graph.vertexCount());
    for (Vertex vertex : required)
        for (Link link : graph.links[vertex])
            toRequired[link.to] += isPaid[link.pair];
    for (Vertex vertex : graph.order) {
        for (Link link : graph.links[vertex])
            degrees[vertex] += isPaid[link.pair];
        // A required vertex is not linked to itself, so this leaves it out.
        if (toRequired[vertex] == required.size() && degrees[vertex] + 1 >= start.clique.size())
            vertices.push_back(vertex);
    }
    std::ranges::stable_sort(vertices, std::greater{}, [&](Vertex each) { return degrees[each]; });
    vertices.resize(std::min(vertices.size(), spareVertices + 4 * start.clique.size()));

    int const count = vertices.size();
    paid = BitMatrix(count, count);
    VertexSet allowed = paid.emptyRow(), first = allowed;
    std::vector<int> numbers(graph.vertexCount(), -1);
    for (int number = 0; number < count; ++number)
        allowed.add(numbers[vertices[number]] = number);
    for (int number = 0; number < count; ++number)
        for (Link link : graph.links[vertices[number]])
            if (numbers[link.to] >= 0 && isPaid[link.pair])
                paid[number].add(numbers[link.to]);
    for (Vertex vertex : start.clique)
        if (numbers[vertex] >= 0)
            first.add(numbers[vertex]);
    tabu.begin(paid, allowed, first);
    keepIfBest();
}

void LeafTabu::run(Work work) {
    while (work > 0)
        work -= tabu.run(100);
    keepIfBest();
}

void LeafTabu::keepIfBest() {
    best.clique = verticesIn(tabu.best, vertices);
    best.clique.insert(best.clique.end(), required.begin(), required.end());
}

} // namespace mlclique
