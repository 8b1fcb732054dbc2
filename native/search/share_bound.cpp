#include "search/share_bound.hpp"

#include "core/tally.hpp"

#include <numeric>

namespace mlclique {

namespace {
double sumOfLeast(std::vector<double> &values, int count) {
    if (std::ssize(values) < count)
        return std::numeric_limits<double>::infinity();
    if (count == 0)
        return 0;
    std::nth_element(values.begin(), values.begin() + count - 1, values.end());
    return std::accumulate(values.begin(), values.begin() + count, 0.0);
}
} // namespace

void ShareBound::use(Label label) {
    if (users[label]++ == 0)
        used.push_back(label);
}

bool ShareBound::fit(VertexSet &open, std::vector<VertexSet> const &rows,
                     std::vector<std::vector<Label>> const &forced, int need) {
    for (Label label : used)
        users[label] = 0;
    used.clear();
    isForced.clear();
    open.each([&](int vertex) {
        for (Label label : forced[vertex]) {
            isForced.add(label);
            use(label);
        }
    });
    // A pair is counted from each end that lists it, and is charged to the same ends.
    open.each([&](int vertex) {
        (rows[vertex] & open).each([&](int other) {
            for (Label label : subgraph.labels(vertex, other))
                if (path.stateOf(label) == LabelState::open && !isForced.has(label))
                    use(label);
        });
    });
    owed.resize(subgraph.size);
    open.each([&](int vertex) {
        owed[vertex] = owedForPairs(vertex, rows[vertex] & open, need - 1);
        for (Label label : forced[vertex])
            owed[vertex] += double(path.graph.prices[label]) / std::min(users[label], need);
    });

    weights.clear();
    open.each([&](int vertex) { weights.push_back(owed[vertex]); });
    double const limit = path.slack() * (1 + tolerance) + tolerance;
    if (sumOfLeast(weights, need) > limit)
        return false;
    double const others = std::accumulate(weights.begin(), weights.begin() + need - 1, 0.0);
    open.each([&](int vertex) {
        if (others + owed[vertex] > limit)
            open.remove(vertex);
    });
    return true;
}

// The least that the vertex owes for `count` of its pairs with other candidates.
double ShareBound::owedForPairs(int vertex, VertexSet const &row, int count) {
    weights.clear();
    row.each([&](int other) {
        double weight = 0;
        for (Label label : subgraph.labels(vertex, other))
            if (path.stateOf(label) == LabelState::open && !isForced.has(label))
                weight += double(path.graph.prices[label]) / users[label];
        weights.push_back(weight);
    });
    path.charge(50 + 20 * weights.size());
    return sumOfLeast(weights, count);
}

} // namespace mlclique
