#include "core/graph.hpp"

#include "core/memory.hpp"

#include <algorithm>
#include <numeric>

namespace mlclique {

namespace {
// Sums of prices stop here, so that they can't overflow.
constexpr Price beyondAnyBudget = Price{1} << 60;
// In a large graph, the links of a vertex are seldom in the cache, so they are asked for early.
constexpr int lookAhead = 8;
} // namespace

Graph::Graph(int vertexCount, std::span<Vertex const> sources, std::span<Vertex const> targets,
             std::span<Label const> edgeLabels, std::span<Price const> labelPrices, bool anyLabel,
             std::span<int const> edgeDemands)
    : prices(labelPrices.begin(), labelPrices.end()), core(vertexCount) {
    auto const opensPair = [&](std::size_t edge) {
        return edge == 0 || sources[edge] != sources[edge - 1] ||
               targets[edge] != targets[edge - 1];
    };
    links.starts.assign(vertexCount + 1, 0);
    reserveInHugePages(labels.starts, sources.size() + 1);
    reserveInHugePages(labels.items, sources.size());
    labels.items.resize(sources.size());
    int listed = 0;
    for (std::size_t edge = 0; edge < sources.size(); ++edge) {
        if (opensPair(edge)) {
            labels.starts.push_back(listed);
            ++links.starts[sources[edge] + 1];
            ++links.starts[targets[edge] + 1];
        }
        if (edgeLabels[edge] < 0)
            continue;
        labels.items[listed++] = edgeLabels[edge];
        if (!edgeDemands.empty())
            demands.push_back(edgeDemands[edge]);
    }
    labels.items.resize(listed);
    labels.starts.push_back(listed);

    std::partial_sum(links.starts.begin(), links.starts.end(), links.starts.begin());
    reserveInHugePages(links.items, links.starts.back());
    links.items.resize(links.starts.back());
    auto next = links.starts;
    Pair pair = 0;
    for (std::size_t edge = 0; edge < sources.size(); ++edge) {
        if (!opensPair(edge))
            continue;
        if (edge + lookAhead < sources.size())
            __builtin_prefetch(links.items.data() + next[targets[edge + lookAhead]], 1);
        links.items[next[sources[edge]]++] = {targets[edge], pair};
        links.items[next[targets[edge]]++] = {sources[edge], pair++};
    }
    surveyPrices(anyLabel);
    orderByDegeneracy();
}

bool Graph::affordsPairs(Price pairs, Price budget) const {
    return totalPrice <= budget || pairs <= budget / costliestPair;
}

bool Graph::affordsAny(int size, Price budget) const {
    return affordsPairs(Price{size} * (size - 1) / 2, budget);
}

void Graph::surveyPrices(bool anyLabel) {
    std::vector<bool> seen(prices.size());
    bool parallel = false;
    for (Pair pair = 0; pair < pairCount(); ++pair) {
        parallel |= labels[pair].size() > 1;
        Price price = 0;
        for (Label label : labels[pair]) {
            price = anyLabel && !hasDemands() ? std::max(price, prices[label])
                                              : std::min(price + prices[label], beyondAnyBudget);
            if (seen[label])
                continue;
            seen[label] = true;
            unitPrices &= prices[label] == 1;
            totalPrice = std::min(totalPrice + prices[label], beyondAnyBudget);
        }
        costliestPair = std::max(costliestPair, price);
    }
    needsAllLabels = parallel && !anyLabel;
    hasChoice = parallel && anyLabel;
}

// The bucket method of Batagelj and Zaversnik, linear in the pairs.
void Graph::orderByDegeneracy() {
    int const count = vertexCount();
    std::vector<int> bucket(count + 2), position(count);
    for (Vertex vertex = 0; vertex < count; ++vertex) {
        core[vertex] = links[vertex].size();
        ++bucket[core[vertex] + 2];
    }
    std::partial_sum(bucket.begin(), bucket.end(), bucket.begin());
    order.resize(count);
    for (Vertex vertex = 0; vertex < count; ++vertex) {
        position[vertex] = bucket[core[vertex] + 1]++;
        order[position[vertex]] = vertex;
    }
    for (int index = 0; index < count; ++index) {
        if (index + lookAhead < count)
            __builtin_prefetch(links[order[index + lookAhead]].data());
        Vertex const vertex = order[index];
        for (auto [neighbour, pair] : links[vertex]) {
            if (core[neighbour] <= core[vertex])
                continue;
            Vertex const first = order[bucket[core[neighbour]--]++];
            std::swap(order[position[neighbour]], order[position[first]]);
            std::swap(position[neighbour], position[first]);
        }
    }
    later.starts.reserve(count + 1);
    reserveInHugePages(later.items, pairCount() + 1);
    later.items.resize(pairCount() + 1);
    int listed = 0;
    for (Vertex vertex = 0; vertex < count; ++vertex) {
        later.starts.push_back(listed);
        for (Link link : links[vertex]) {
            later.items[listed] = link; // A branch here could not be predicted.
            listed += position[link.to] > position[vertex];
        }
    }
    later.items.pop_back();
    later.starts.push_back(listed);
    std::erase_if(order, [&](Vertex vertex) { return core[vertex] == 0; });
}

} // namespace mlclique
