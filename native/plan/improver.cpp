#include "plan/improver.hpp"

#include <unordered_map>

namespace mlclique::plan {

namespace {
constexpr int mostCandidates = 400;
constexpr Work workForEach = 3'000'000;
constexpr int firstRounds = 3; // These start from nothing, with one label, two and three.
} // namespace

void Improver::run(Work work, std::vector<Vertex> clique, std::vector<Label> labels,
                   unsigned seed) {
    random = Random(seed);
    round = seed == 0 ? 0 : firstRounds;
    for (credit += work; credit > 0;) {
        auto const [subproblem, mostLabels] = choose(clique, labels);
        int const finds = target.finds;
        Work const allowed = std::min<Work>(credit, workForEach);
        slice.workLeft = allowed;
        path.moveTo(subproblem, mostLabels);
        kernel.solve(subproblem.candidates);
        path.postponed.clear();
        credit -= std::max<Work>(allowed - slice.workLeft, 50'000);
        if (target.finds > finds) {
            clique = target.kept.front().clique;
            labels = target.kept.front().labels;
        }
    }
}

Improver::Neighbourhood Improver::choose(std::vector<Vertex> clique, std::vector<Label> labels) {
    auto const keepSome = [&](auto &items, int count) {
        for (; std::ssize(items) > std::max(count, 0); items.pop_back())
            std::swap(items[random.below(items.size())], items.back());
    };
    std::erase_if(clique, [&](Vertex vertex) {
        return terms.graph.core[vertex] == 0 || std::ranges::count(terms.required, vertex);
    });
    int const size = clique.size(), count = labels.size();
    int mostLabels = terms.maxLabels;
    if (++round <= firstRounds) {
        clique.clear();
        labels.clear();
        mostLabels = round;
    } else if (path.billCounts() && terms.dearestPair > 0 && size > 1 && random.below(5) < 3) {
        return nearby(std::move(clique), count);
    } else if (int const kind = random.below(8); kind == 0) { // Other labels for the same members.
        labels.clear();
    } else if (kind == 1) { // Other members, with any labels that they need.
        keepSome(clique, size - 1 - random.below(size / 2 + 1));
        labels.clear();
    } else { // One label less, one more or one other, with many other members or with all.
        keepSome(clique, kind % 2 ? 0 : random.below(size + 1));
        keepSome(labels, count - random.below(3));
        mostLabels = labels.size() + random.below(3);
    }

    Subproblem subproblem;
    subproblem.clique = terms.required;
    subproblem.clique.insert(subproblem.clique.end(), clique.begin(), clique.end());
    auto const &order = terms.graph.order;
    if (subproblem.clique.empty() && std::ssize(order) > mostCandidates)
        subproblem.clique = {
            order[order.size() - 1 - random.below(1 + random.below(order.size()))]};
    subproblem.candidates = candidatesFor(subproblem.clique);
    subproblem.bought = std::move(labels);
    return {std::move(subproblem), mostLabels};
}

// Cheap meshes lie close together. This takes the vertices with the cheapest links to the plan's,
// or to one vertex anywhere, and chooses all labels anew.
Improver::Neighbourhood Improver::nearby(std::vector<Vertex> centre, int labelCount) {
    Graph const &graph = terms.graph;
    std::size_t const count = centre.size() + 2 + random.below(centre.size() + 3);
    if (random.below(3) > 0)
        centre = {graph.order[random.below(graph.order.size())]};
    Subproblem subproblem;
    subproblem.clique = terms.required;
    // First the few that are nearest to the centre, and then all that are nearest to those.
    for (std::size_t size : {count / 2, count}) {
        std::unordered_map<Vertex, double> nearness;
        for (Vertex member : centre) {
            nearness[member] += terms.dearestPair;
            for (auto [vertex, pair] : graph.links[member])
                nearness[vertex] += terms.dearestPair - terms.quotes[pair].front().price;
        }
        std::vector<std::pair<double, Vertex>> ranked;
        for (auto [vertex, sum] : nearness)
            if (!std::ranges::count(terms.required, vertex))
                ranked.emplace_back(-sum, vertex);
        std::ranges::sort(ranked);
        centre.clear();
        for (auto [sum, vertex] : std::span(ranked).first(std::min(size, ranked.size())))
            centre.push_back(vertex);
    }
    subproblem.candidates = std::move(centre);
    return {std::move(subproblem), labelCount + random.below(2)};
}

// The vertices that are linked to all members or, if they are too many, the heaviest of them.
std::vector<Vertex> Improver::candidatesFor(std::vector<Vertex> const &members) {
    Graph const &graph = terms.graph;
    if (members.empty())
        return graph.order;
    std::vector<Vertex> candidates;
    auto const degreeOf = [&](Vertex vertex) { return graph.links[vertex].size(); };
    for (Link link : graph.links[std::ranges::min(members, {}, degreeOf)])
        if (std::ranges::all_of(members, [&](Vertex member) {
                return std::ranges::binary_search(graph.links[member], link.to, {}, &Link::to);
            }))
            candidates.push_back(link.to);
    if (std::ssize(candidates) > mostCandidates) {
        std::ranges::stable_sort(candidates, std::greater{}, [&](Vertex vertex) {
            return std::pair(terms.weights[vertex], graph.core[vertex]);
        });
        candidates.resize(mostCandidates);
    }
    return candidates;
}

} // namespace mlclique::plan
