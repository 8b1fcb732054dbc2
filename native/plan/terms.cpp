#include "plan/terms.hpp"

#include "core/checks.hpp"

#include <numeric>

namespace mlclique::plan {

namespace {
template <class Item>
bool hasLists(Lists<Item> const &lists, int count) {
    return std::ssize(lists.starts) == count + 1 && lists.starts.front() == 0 &&
           lists.starts.back() == std::ssize(lists.items) && std::ranges::is_sorted(lists.starts);
}

void check(Terms const &terms) {
    Graph const &graph = terms.graph;
    checkIndices(terms.required, graph.vertexCount());
    require(hasLists(terms.quotes, graph.pairCount()), "The quotes are not those of the pairs.");
    Price left = unlimited;
    for (auto [label, price] : terms.quotes.items)
        require(label < graph.labelCount() && price >= 0 && (left -= price) >= 0,
                "A quote has no label of the graph, or its price is out of range.");
    require(terms.perPair >= 0 && terms.feeUnit >= 0, "A demand or a fee is negative.");
    checkWeights(graph, terms.weights);
    require(hasLists(terms.quotasOf, graph.vertexCount()), "The quotas are not listed by node.");
    for (int quota : terms.quotasOf.items)
        require(0 <= quota && quota < std::ssize(terms.quotas), "A node lists an unknown quota.");
}

// Chooses regions greedily. Quotas that demand vertices come first, as they raise the bill most.
void chooseRegions(Terms &terms) {
    int const count = terms.graph.vertexCount();
    std::vector<std::vector<Vertex>> verticesOf(terms.quotas.size());
    for (Vertex vertex = 0; vertex < count && !terms.quotas.empty(); ++vertex)
        for (int quota : terms.quotasOf[vertex])
            verticesOf[quota].push_back(vertex);
    std::vector<int> order(terms.quotas.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](int quota) {
        return std::pair(terms.quotas[quota].least == 0, verticesOf[quota].size());
    });
    terms.regionOf.assign(count, -1);
    for (int quota : order) {
        auto const isTaken = [&](Vertex vertex) { return terms.regionOf[vertex] >= 0; };
        if (std::ranges::any_of(verticesOf[quota], isTaken))
            continue;
        terms.quotas[quota].isRegion = true;
        for (Vertex vertex : verticesOf[quota])
            terms.regionOf[vertex] = quota;
    }
}
} // namespace

void complete(Terms &terms) {
    check(terms);
    auto &[starts, quotes] = terms.quotes;
    for (Pair pair = 0; pair < terms.graph.pairCount(); ++pair) {
        auto const own = std::span(quotes).subspan(starts[pair], starts[pair + 1] - starts[pair]);
        std::ranges::sort(own, {}, [](Quote each) { return std::pair(each.price, each.label); });
        int const demand = terms.demandOf(pair);
        require(1 <= demand && demand <= std::ssize(own), "A pair has too few quotes.");
        Price dearest = 0;
        for (Quote quote : own.last(demand))
            dearest += quote.price;
        terms.dearestPair = std::max(terms.dearestPair, dearest);
        terms.takesOneQuote &= demand == 1;
    }
    terms.hasEqualWeights = std::ranges::all_of(terms.weights, [](Weight w) { return w == 1; });
    chooseRegions(terms);
}

} // namespace mlclique::plan
