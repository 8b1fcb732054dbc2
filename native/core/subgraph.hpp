// A few vertices of the sparse graph as a dense matrix, numbered from 0.
#pragma once

#include "core/bits.hpp"
#include "core/graph.hpp"

namespace mlclique {

// It has a bitset of neighbours for each vertex, and finds the labels of any pair in constant time.
class Subgraph {
public:
    explicit Subgraph(Graph const &graph) : graph(graph), local(graph.vertexCount(), -1) {}

    // Becomes the subgraph on these vertices, and returns the work that it took. Reading only later
    // links makes that independent of the hubs' degrees.
    Work load(std::vector<Vertex> const &chosen) {
        for (Vertex vertex : vertices)
            local[vertex] = -1;
        vertices = chosen;
        size = chosen.size();
        none.words.assign((size + 63) / 64, 0);
        if (std::ssize(rows) < size) {
            rows.resize(size);
            inside.resize(size);
            pairs.resize(std::size_t(size) * size);
        }
        for (int index = 0; index < size; ++index) {
            local[vertices[index]] = index;
            rows[index] = none;
        }
        Work work = 0;
        for (int one = 0; one < size; ++one) {
            work += 20 + 3 * graph.later[vertices[one]].size();
            int count = 0;
            for (Link link : graph.later[vertices[one]]) {
                int const other = local[link.to];
                inside[count] = {other, link.pair}; // A branch here could not be predicted.
                count += other >= 0;
            }
            for (auto [other, pair] : std::span(inside).first(count)) {
                rows[one].add(other);
                rows[other].add(one);
                pairs[cell(one, other)] = pairs[cell(other, one)] = pair;
            }
        }
        return work;
    }

    int numberOf(Vertex vertex) const { return local[vertex]; }

    std::size_t cell(int one, int other) const { return std::size_t(one) * size + other; }

    Pair pairOf(int one, int other) const { return pairs[cell(one, other)]; }

    std::span<Label const> labels(int one, int other) const {
        return graph.labels[pairs[cell(one, other)]];
    }

    int size = 0;
    std::vector<Vertex> vertices; // By their numbers here.
    std::vector<VertexSet> rows;  // By vertex: its neighbours.
    VertexSet none;               // An empty set of the right width.

private:
    Graph const &graph;
    std::vector<int> local;  // By vertex of the graph: its number here, or -1.
    std::vector<Pair> pairs; // By cell. Only those of linked vertices are set.
    std::vector<Link> inside;
};

} // namespace mlclique
