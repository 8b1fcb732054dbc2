// The sparse graph that all native code reads.
#pragma once

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <span>
#include <vector>

namespace mlclique {

using Vertex = std::int32_t;
using Label = std::int32_t;
using Pair = std::int32_t;
using Price = std::int64_t;
using Weight = std::int64_t;
using Work = std::int64_t; // Counted, not timed, so that runs repeat. A unit is about a nanosecond.

// One end of a linked pair, as seen from the other end.
struct Link {
    Vertex to;
    Pair pair;
};

// A clique, with labels that serve all its pairs.
struct Solution {
    std::vector<Vertex> clique;
    std::vector<Label> labels;
    Price cost = 0;
};

// Lists of varying length, stored end to end.
template <class Item>
struct Lists {
    std::vector<std::int32_t> starts;
    std::vector<Item> items;

    std::span<Item const> operator[](std::size_t index) const {
        return {items.data() + starts[index], items.data() + starts[index + 1]};
    }
};

// Adjacency lists, with a list of labels for each linked pair.
class Graph {
public:
    // Edges have source < target and are sorted by both. A pair that costs nothing has one edge,
    // with a negative label. With `anyLabel`, one label of a pair is enough; else all count.
    // `demands` may ask for more than one: it has, for each edge, how many of its pair's labels.
    Graph(int vertexCount, std::span<Vertex const> sources, std::span<Vertex const> targets,
          std::span<Label const> edgeLabels, std::span<Price const> labelPrices, bool anyLabel,
          std::span<int const> edgeDemands);

    int vertexCount() const { return static_cast<int>(core.size()); }
    int pairCount() const { return static_cast<int>(labels.starts.size()) - 1; }
    int labelCount() const { return static_cast<int>(prices.size()); }
    int degeneracy() const { return order.empty() ? 0 : core[order.back()]; }
    bool hasLabels() const { return !labels.items.empty(); }

    // The labels of two vertices that are linked.
    std::span<Label const> labelsBetween(Vertex one, Vertex other) const {
        return labels[std::ranges::lower_bound(links[one], other, {}, &Link::to)->pair];
    }

    // How many of a pair's labels must be bought. They must be given as `labels` lists them.
    int demandOf(std::span<Label const> pairLabels) const {
        if (!hasChoice || pairLabels.empty())
            return pairLabels.size();
        return demands.empty() ? 1 : demands[pairLabels.data() - labels.items.data()];
    }
    bool hasDemands() const { return !demands.empty(); }

    // Whether no set of that many pairs can cost more than `budget`.
    bool affordsPairs(Price pairs, Price budget) const;
    // Whether no clique of `size` vertices can cost more than `budget`.
    bool affordsAny(int size, Price budget) const;

    Lists<Link> links;   // By vertex, sorted by neighbour.
    Lists<Link> later;   // The links to vertices that come later in `order`.
    Lists<Label> labels; // By pair.
    std::vector<Price> prices;
    // The linked vertices in degeneracy order: each has the least degree among those from it on.
    std::vector<Vertex> order;
    // By vertex: its k-core number. No clique through it has more than k + 1 vertices.
    std::vector<int> core;
    bool hasChoice = false;      // Some pair offers several labels, of which it need not have all.
    bool needsAllLabels = false; // Some pair has several labels, which all count.
    bool unitPrices = true;

private:
    void surveyPrices(bool anyLabel);
    void orderByDegeneracy();

    std::vector<int> demands; // Beside `labels.items`, or empty where all are 1.
    Price totalPrice = 0;
    Price costliestPair = 1;
};

} // namespace mlclique
