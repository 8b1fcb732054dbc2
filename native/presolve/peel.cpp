#include "presolve/peel.hpp"

#include "core/tally.hpp"

#include <utility>

namespace mlclique {

namespace {

// Finds the k-core and the k-truss, with each degree cut to what the budget can pay for.
class Peeler {
public:
    Peeler(Graph const &graph, int size, Price budget)
        : alive(graph.pairCount()), graph(graph), size(size), budget(budget), tally(graph),
          degree(graph.vertexCount()), changed(graph.vertexCount(), true),
          allowance(50'000'000 + Work{10} * graph.pairCount()) {
        // The core numbers say at once what the degrees alone would leave.
        for (Vertex vertex : graph.order) {
            if (graph.core[vertex] < size - 1)
                continue;
            toCheck.push_back(vertex);
            for (Link link : graph.links[vertex])
                degree[vertex] += alive[link.pair] = graph.core[link.to] >= size - 1;
        }
    }

    // Each member of the clique has size - 1 pairs in it, which the budget pays for.
    void peelVertices() {
        removeDoomed();
        if (graph.affordsPairs(size - 1, budget))
            return;
        while (!toCheck.empty() && allowance > 0) {
            for (Vertex vertex : std::exchange(toCheck, {})) {
                changed[vertex] = false;
                if (degree[vertex] > 0 && mostPairs(vertex) < size - 1) {
                    doomed.push_back(vertex);
                    removeDoomed();
                }
            }
        }
    }

    // Each pair of the clique lies in size - 2 of its triangles. Says whether any pair went.
    bool peelPairs() {
        auto const triangles = countTriangles();
        if (allowance <= 0)
            return false;
        bool any = false;
        for (Vertex vertex : graph.order)
            for (Link link : graph.later[vertex])
                if (alive[link.pair] && triangles[link.pair] < size - 2) {
                    remove(vertex, link);
                    any = true;
                }
        return any;
    }

    std::vector<std::uint8_t> alive;

private:
    // The most pairs that the budget pays for, or at least size - 1 if it pays for that many.
    double mostPairs(Vertex vertex) {
        tally.clear();
        auto const links = graph.links[vertex];
        allowance -= links.size();
        // Where pairs have many labels, a part of them mostly shows that the vertex stays.
        std::size_t added = 0, enough = 16 * size + graph.labelCount();
        for (Link link : links) {
            if (!alive[link.pair])
                continue;
            tally.addPair(graph.labels[link.pair]);
            if ((added += graph.labels[link.pair].size()) > enough) {
                if (double const pairs = tally.mostPairs(budget); pairs >= size - 1)
                    return pairs;
                enough *= 2;
            }
        }
        return tally.mostPairs(budget);
    }

    std::vector<int> countTriangles() {
        std::vector<int> triangles(graph.pairCount());
        std::vector<Pair> pairTo(graph.vertexCount(), -1);
        allowance -= graph.pairCount() + graph.vertexCount();
        for (Vertex vertex : graph.order) {
            if (degree[vertex] == 0 || allowance <= 0)
                continue;
            for (Link link : graph.later[vertex])
                pairTo[link.to] = alive[link.pair] ? link.pair : -1;
            for (Link first : graph.later[vertex]) {
                if (!alive[first.pair])
                    continue;
                allowance -= graph.later[first.to].size();
                for (Link second : graph.later[first.to])
                    if (alive[second.pair] && pairTo[second.to] >= 0)
                        for (Pair side : {first.pair, second.pair, pairTo[second.to]})
                            ++triangles[side];
            }
            for (Link link : graph.later[vertex])
                pairTo[link.to] = -1;
        }
        return triangles;
    }

    void remove(Vertex from, Link link) {
        alive[link.pair] = false;
        for (Vertex end : {from, link.to}) {
            if (--degree[end] == size - 2)
                doomed.push_back(end);
            if (!changed[end])
                toCheck.push_back(end);
            changed[end] = true;
        }
    }

    void removeDoomed() {
        while (!doomed.empty()) {
            Vertex const vertex = doomed.back();
            doomed.pop_back();
            for (Link link : graph.links[vertex])
                if (alive[link.pair])
                    remove(vertex, link);
        }
    }

    Graph const &graph;
    int size;
    Price budget;
    Tally tally;
    std::vector<int> degree;
    std::vector<bool> changed;
    std::vector<Vertex> toCheck, doomed;
    Work allowance; // Peeling may stop at any point, so its work is kept linear.
};

} // namespace

std::vector<std::uint8_t> peel(Graph const &graph, int size, Price budget, bool triangles) {
    Peeler peeler(graph, size, budget);
    do
        peeler.peelVertices();
    while (triangles && peeler.peelPairs());
    return std::move(peeler.alive);
}

std::vector<Price> leastPrices(Graph const &graph, int pairs) {
    std::vector<Price> prices(graph.vertexCount(), pairs > 0 ? Tally::unreachable : 0);
    Tally tally(graph);
    for (Vertex vertex : graph.order) {
        if (std::ssize(graph.links[vertex]) < pairs)
            continue;
        tally.clear();
        for (Link link : graph.links[vertex])
            tally.addPair(graph.labels[link.pair]);
        prices[vertex] = tally.leastPrice(pairs);
    }
    return prices;
}

} // namespace mlclique
