#include "search/budget_filter.hpp"

#include <utility>

namespace mlclique {

BudgetFilter::BudgetFilter(SearchPath &path, Subgraph const &subgraph,
                           std::vector<int> const &members)
    : path(path), graph(path.graph), subgraph(subgraph), members(members), tally(graph),
      brought(graph), packed(graph), shares(path, subgraph) {}

BudgetFilter::Choice BudgetFilter::choiceOf(Options options, Price slack) const {
    int missing = graph.demandOf(options), affordable = 0;
    Label last = -1;
    for (auto label = options.begin(); label != options.end() && missing > 0; ++label) {
        missing -= path.stateOf(*label) == LabelState::bought;
        if (path.stateOf(*label) == LabelState::open && graph.prices[*label] <= slack) {
            ++affordable;
            last = *label;
        }
    }
    return {missing == 0 ? -1 : std::max(0, affordable - missing + 1), last};
}

bool BudgetFilter::payForClique(std::size_t paid) {
    unpaid.clear();
    auto const labelsOf = [&](int one, int other) {
        return subgraph.labels(members[one], members[other]);
    };
    if (graph.hasChoice) {
        path.charge(5 * members.size() * members.size() / 2);
        for (std::size_t one = 0; one < members.size(); ++one)
            for (std::size_t other = 0; other < one; ++other)
                unpaid.push_back(labelsOf(one, other));
    } else {
        path.charge(5 * (members.size() - paid) * (members.size() + paid) / 2);
        if (!path.payForMembers(paid, labelsOf))
            return false;
    }
    return settleChoices();
}

// Buys each label that is a pair's last option, and sorts the pairs that still have several.
bool BudgetFilter::settleChoices() {
    Price const unchanged = -1;
    for (Price before = unchanged; before != path.spent();) {
        before = path.spent();
        ranked.clear();
        for (Options options : unpaid) {
            auto const [count, last] = choiceOf(options, path.slack());
            if (count == 0)
                return false;
            if (count == 1)
                path.buy(last);
            if (count > 1)
                ranked.emplace_back(count, options);
        }
        path.charge(15 * unpaid.size());
    }
    std::stable_sort(ranked.begin(), ranked.end(),
                     [](auto const &one, auto const &other) { return one.first < other.first; });
    unpaid.clear();
    for (auto const &[count, options] : ranked)
        unpaid.push_back(options);
    beginVertex();
    reserve(unpaid);
    leeway = spare;
    return spare >= 0;
}

void BudgetFilter::beginVertex() {
    brought.clear();
    packed.clear();
    packing.clear();
    spare = path.slack();
}

// The packing bound: pairs that have no option in common each need a label of their own.
void BudgetFilter::reserve(std::vector<Options> const &pairs) {
    for (Options options : pairs) {
        Price cheapest = Tally::unreachable;
        for (Label label : options) {
            if (path.stateOf(label) != LabelState::open)
                continue;
            cheapest = brought.has(label) || packed.has(label)
                           ? 0
                           : std::min(cheapest, graph.prices[label]);
            if (cheapest == 0)
                break;
        }
        if (cheapest == 0)
            continue;
        for (Label label : options)
            packed.add(label);
        packing.push_back(options);
        if ((spare -= cheapest) < 0)
            return;
    }
}

// The price bound. Takes from `spare` what the candidate's pairs with the clique would cost at
// least.
bool BudgetFilter::chargeJoining(int vertex) {
    forced[vertex].clear();
    choices.clear();
    auto const bring = [&](Label label) {
        if (path.stateOf(label) == LabelState::forbidden)
            spare = -1;
        if (path.stateOf(label) == LabelState::open && spare >= 0 && brought.add(label)) {
            forced[vertex].push_back(label);
            spare -= graph.prices[label];
        }
    };
    for (int member : members) {
        auto const labels = subgraph.labels(vertex, member);
        if (!graph.hasChoice) {
            std::for_each(labels.begin(), labels.end(), bring);
            continue;
        }
        auto const [count, last] = choiceOf(labels, path.slack());
        if (count == 0)
            return false;
        if (count == 1)
            bring(last);
        if (count > 1)
            choices.push_back(labels);
    }
    reserve(unpaid);
    if (spare >= 0)
        reserve(choices);
    return spare >= 0;
}

// Counts a pair of the vertex in hand. False if it can't be paid for.
bool BudgetFilter::tallyPair(Options labels) {
    auto const isPaid = [&](Label label) {
        return path.stateOf(label) == LabelState::bought || brought.has(label);
    };
    if (graph.hasChoice) {
        int missing = graph.demandOf(labels);
        for (auto label = labels.begin(); label != labels.end() && missing > 0; ++label)
            missing -= isPaid(*label);
        if (missing == 0) {
            tally.addFree();
            return true;
        }
        int options = 0;
        for (Label label : labels)
            if (path.stateOf(label) == LabelState::open && !brought.has(label) &&
                (packed.has(label) || graph.prices[label] <= spare)) {
                tally.add(label, missing == 1 ? 1.0 : 1.0 / missing);
                ++options;
            }
        return options >= missing;
    }
    int missing = 0;
    Price left = spare;
    for (Label label : labels) {
        if (isPaid(label))
            continue;
        ++missing;
        if (path.stateOf(label) == LabelState::forbidden || (left -= graph.prices[label]) < 0)
            return false;
    }
    if (missing == 0)
        tally.addFree();
    for (Label label : labels)
        if (!isPaid(label))
            tally.add(label, 1.0 / missing);
    return true;
}

// The reach bound: the most candidates that the vertex in hand can be joined to: by what is paid,
// by one label from each reserved pair, and by what the spare money buys. Drops pairs from `row`
// that can't be.
double BudgetFilter::reach(int vertex, VertexSet &row) {
    tally.clear();
    int possible = 0;
    Work work = 100 + 10 * (members.size() + unpaid.size());
    row.each([&](int other) {
        auto const labels = subgraph.labels(vertex, other);
        work += 6 + 4 * labels.size();
        if (tallyPair(labels)) {
            ++possible;
        } else {
            row.remove(other);
            rows[other].remove(vertex);
        }
    });
    path.charge(work);
    double most = tally.mostPairs(spare);
    for (Options options : packing) {
        double best = 0;
        for (Label label : options)
            best = std::max(best, tally.servedBy(label));
        most += best;
    }
    return std::min<double>(most, possible);
}

bool BudgetFilter::narrow(VertexSet &open, int need) {
    if (std::ssize(rows) < subgraph.size) {
        rows.resize(subgraph.size);
        forced.resize(subgraph.size);
        promise.resize(subgraph.size);
    }
    open.each([&](int vertex) { rows[vertex] = subgraph.rows[vertex]; });
    // Another round seldom pays unless the last one removed an eighth of the candidates.
    for (int count = open.count(), before = 2 * count + 1; 8 * count < 7 * before;) {
        open.each([&](int vertex) {
            beginVertex();
            if (!chargeJoining(vertex) ||
                (promise[vertex] = reach(vertex, rows[vertex] &= open)) < need - 1)
                open.remove(vertex);
        });
        for (int member : members) {
            beginVertex();
            reserve(unpaid);
            if (spare < 0 || reach(member, open) < need)
                return false;
        }
        before = std::exchange(count, open.count());
        if (count < need)
            return false;
    }
    return graph.hasChoice || shares.fit(open, rows, forced, need);
}

} // namespace mlclique
