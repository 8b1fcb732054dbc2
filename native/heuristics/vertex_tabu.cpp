#include "heuristics/vertex_tabu.hpp"

#include <algorithm>
#include <limits>

namespace mlclique {

namespace {
constexpr int wholeGraphUpTo = 1024; // A larger graph is searched one neighbourhood at a time.
constexpr int sampleSize = 64;       // The vertices that one move compares.
constexpr int stepsPerKick = 100;    // So often, a random vertex is forced in, to leave a plateau.
constexpr auto never = std::numeric_limits<std::int64_t>::max();
} // namespace

VertexTabu::VertexTabu(Graph const &graph, Price budget, std::vector<Vertex> required,
                       std::vector<Vertex> const &start)
    : graph(graph), budget(budget), required(std::move(required)), subgraph(graph), counted(graph),
      uses(graph.labelCount()), promise(graph.labelCount()), placeInUse(graph.labelCount()) {
    if (!graph.order.empty())
        restart(start.empty() ? std::vector{nextSeed()} : start);
    workLeft = 0;
}

void VertexTabu::run(Work work) {
    for (workLeft += work; workLeft > 0 && !graph.order.empty(); ++steps) {
        if (steps >= restartAt)
            restart({nextSeed()});
        step();
    }
}

// Alternately the densest part of the graph, and any part that could hold a clique as large.
Vertex VertexTabu::nextSeed() {
    auto const first = std::partition_point(graph.order.begin(), graph.order.end(), [&](Vertex v) {
        return graph.core[v] + 1 < std::ssize(best.clique);
    });
    std::size_t const count = graph.order.end() - first;
    return graph.order
        .rbegin()[random.below(restarts++ % 2 ? count : std::min<Work>(count, restarts))];
}

void VertexTabu::restart(std::vector<Vertex> const &start) {
    while (!members.empty())
        drop(members.back());
    auto clique = required;
    for (Vertex vertex : start)
        if (std::find(required.begin(), required.end(), vertex) == required.end())
            clique.push_back(vertex);
    workLeft -= subgraph.load(surroundings(clique));
    unlinked.assign(subgraph.size, 0);
    tabuUntil.assign(subgraph.size, 0);
    if (graph.hasChoice)
        chosen.resize(subgraph.cell(subgraph.size, 0));
    for (int vertex = 0; vertex < std::ssize(clique); ++vertex)
        if (unlinked[vertex] == 0)
            add(vertex);
    fitBudget(-1);
    keepIfBest();
    restartAt = std::ssize(graph.order) <= wholeGraphUpTo ? never : steps + subgraph.size;
}

// The clique, then the vertices to try with it.
std::vector<Vertex> VertexTabu::surroundings(std::vector<Vertex> const &clique) {
    std::vector<Vertex> others;
    if (std::ssize(graph.order) <= wholeGraphUpTo) {
        others = graph.order;
    } else {
        for (Link link : graph.links[clique.back()])
            others.push_back(link.to);
        workLeft -= 20 * others.size();
        auto const kept = std::min<std::size_t>(others.size(), 64 + 2 * graph.core[clique.back()]);
        // Ties must fall the same way with every compiler.
        std::ranges::partial_sort(others, others.begin() + kept, {},
                                  [&](Vertex each) { return std::pair(-graph.core[each], each); });
        others.resize(kept);
    }
    auto sorted = clique, all = clique;
    std::sort(sorted.begin(), sorted.end());
    for (Vertex vertex : others)
        if (!std::binary_search(sorted.begin(), sorted.end(), vertex))
            all.push_back(vertex);
    return all;
}

// Force one vertex in, then drop whatever keeps the members from being an affordable clique.
void VertexTabu::step() {
    int vertex = cheapestOutsider();
    if (vertex < 0)
        vertex = random.below(subgraph.size);
    if (tabuUntil[vertex] == never)
        return;
    for (int index = members.size(); index-- > 0;)
        if (!subgraph.rows[vertex].has(members[index]))
            drop(members[index]);
    add(vertex);
    fitBudget(vertex);
    keepIfBest();
}

// One that makes the clique larger if the budget allows; else one to swap in, or -1 for a kick.
int VertexTabu::cheapestOutsider() {
    workLeft -= 100 + 5 * subgraph.size;
    int cheapest = -1;
    Price least = never;
    for (int missing : {0, 1}) {
        pool.clear();
        for (int vertex = 0; vertex < subgraph.size; ++vertex)
            if (unlinked[vertex] == missing && tabuUntil[vertex] <= steps)
                pool.push_back(vertex);
        for (int tried = 0; tried < sampleSize && !pool.empty() && least > 0; ++tried) {
            std::swap(pool[random.below(pool.size())], pool.back());
            if (Price const price = priceOfAdding(pool.back(), least); price < least) {
                least = price;
                cheapest = pool.back();
            }
            pool.pop_back();
        }
        if (missing == 0 && least <= budget - cost)
            return cheapest;
    }
    return random.below(stepsPerKick) ? cheapest : -1;
}

void VertexTabu::fitBudget(int spared) {
    while (cost > budget && members.size() > required.size())
        drop(costliestMember(spared));
}

// Labels that few other pairs use weigh most: dropping their user comes nearest to saving them.
int VertexTabu::costliestMember(int spared) {
    int const count = members.size() - required.size(), first = random.below(count);
    int costliest = members.back();
    double most = -1;
    for (int tried = 0; tried < std::min(count, sampleSize); ++tried) {
        int const member = members[required.size() + (first + tried) % count];
        double burden = 0;
        for (int other : members)
            if (other != member)
                for (Label label : labelsInUse(member, other))
                    burden += graph.prices[label] / (double(uses[label]) * uses[label]);
        workLeft -= 8 * members.size();
        if (burden > most && member != spared) {
            most = burden;
            costliest = member;
        }
    }
    return costliest;
}

void VertexTabu::keepIfBest() {
    if (cost > budget || members.size() < best.clique.size() ||
        (members.size() == best.clique.size() && cost >= best.cost))
        return;
    best = {{}, {}, cost};
    for (int member : members)
        best.clique.push_back(subgraph.vertices[member]);
    best.labels = inUse;
}

void VertexTabu::add(int vertex) {
    if (graph.hasChoice) {
        counted.clear();
        for (int member : members) {
            auto const options = subgraph.labels(vertex, member);
            if (options.empty())
                continue;
            Label const label = choose(options);
            counted.add(label);
            chosen[subgraph.cell(vertex, member)] = chosen[subgraph.cell(member, vertex)] = label;
        }
    }
    count(vertex, +1);
    members.push_back(vertex);
    tabuUntil[vertex] = never;
}

void VertexTabu::drop(int vertex) {
    std::erase(members, vertex);
    count(vertex, -1);
    tabuUntil[vertex] = steps + 3 + random.below(8); // A random tenure breaks cycles.
}

// Counts a vertex that is not among the members into the running totals, or out of them.
void VertexTabu::count(int vertex, int sign) {
    for (int member : members) {
        for (Label label : labelsInUse(vertex, member)) {
            if (uses[label] == 0) {
                placeInUse[label] = inUse.size();
                inUse.push_back(label);
                cost += graph.prices[label];
            }
            if ((uses[label] += sign) == 0) {
                placeInUse[inUse.back()] = placeInUse[label];
                inUse[placeInUse[label]] = inUse.back();
                inUse.pop_back();
                cost -= graph.prices[label];
            }
        }
    }
    for (int other = 0; other < subgraph.size; ++other)
        unlinked[other] += subgraph.rows[vertex].has(other) ? 0 : sign;
    workLeft -= 2 * subgraph.size + 16 * members.size();
    if (graph.hasChoice)
        subgraph.rows[vertex].each([&](int other) {
            for (Label label : subgraph.labels(vertex, other))
                promise[label] += sign;
            workLeft -= 13 + 2 * subgraph.labels(vertex, other).size();
        });
}

Price VertexTabu::priceOfAdding(int vertex, Price cutoff) {
    Price price = 0;
    counted.clear();
    auto const pay = [&](Label label) {
        price += (uses[label] == 0) & counted.add(label) ? graph.prices[label] : 0;
    };
    for (int member : members) {
        if (price >= cutoff)
            break;
        if (!subgraph.rows[vertex].has(member))
            continue;
        auto const labels = subgraph.labels(vertex, member);
        workLeft -= 4 + 6 * labels.size();
        if (!graph.hasChoice)
            std::for_each(labels.begin(), labels.end(), pay);
        else if (!labels.empty())
            pay(choose(labels));
    }
    return price;
}

// The most used label that is paid for, or else the one that promises most for its price.
Label VertexTabu::choose(std::span<Label const> options) const {
    auto const merit = [&](Label label) {
        return std::pair(uses[label] + counted.has(label),
                         (promise[label] + 1.0) / graph.prices[label]);
    };
    return *std::max_element(options.begin(), options.end(),
                             [&](Label one, Label other) { return merit(one) < merit(other); });
}

std::span<Label const> VertexTabu::labelsInUse(int one, int other) const {
    auto const labels = subgraph.labels(one, other);
    return graph.hasChoice && !labels.empty() ? std::span(&chosen[subgraph.cell(one, other)], 1)
                                              : labels;
}

} // namespace mlclique
