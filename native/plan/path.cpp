#include "plan/path.hpp"

namespace mlclique::plan {

void Path::moveTo(Subproblem const &subproblem, int labelLimit) {
    mostLabels = std::min(terms.maxLabels, labelLimit);
    pausing = false;
    while (!clique.empty())
        leave();
    undoTo(0);
    for (Vertex vertex : subproblem.clique)
        join(vertex);
    for (Label label : subproblem.bought)
        buy(label);
    for (Label label : subproblem.forbidden)
        forbid(label);
    catchUp();
}

void Path::join(Vertex vertex) {
    clique.push_back(vertex);
    weight += terms.weights[vertex];
    for (int quota : terms.quotasOf[vertex])
        ++held[quota];
}

void Path::leave() {
    weight -= terms.weights[clique.back()];
    for (int quota : terms.quotasOf[clique.back()])
        --held[quota];
    clique.pop_back();
}

void Path::buy(Label label) {
    assert(stateOf[label] == LabelState::open);
    stateOf[label] = LabelState::bought;
    spent += costOf(label);
    ++boughtCount;
    decided.push_back(label);
}

void Path::forbid(Label label) {
    assert(stateOf[label] == LabelState::open);
    stateOf[label] = LabelState::forbidden;
    decided.push_back(label);
}

void Path::undoTo(std::size_t count) {
    for (; decided.size() > count; decided.pop_back()) {
        if (stateOf[decided.back()] == LabelState::bought) {
            spent -= costOf(decided.back());
            --boughtCount;
        }
        stateOf[decided.back()] = LabelState::open;
    }
}

Path::Mark Path::mark() const {
    return {labelsThatAre(LabelState::bought), labelsThatAre(LabelState::forbidden), mostLabels,
            billCounts()};
}

bool Path::isBelow(Mark const &mark) const {
    auto const areAll = [&](std::vector<Label> const &labels, LabelState state) {
        return std::ranges::all_of(labels, [&](Label label) { return stateOf[label] == state; });
    };
    return mostLabels <= mark.mostLabels && billCounts() == mark.billCounts &&
           areAll(mark.bought, LabelState::bought) && areAll(mark.forbidden, LabelState::forbidden);
}

void Path::offer() {
    charge(100 + 20 * clique.size() * clique.size());
    // The plan without the needless member lies elsewhere in the tree, and is no worse.
    if (clique.empty() || hasNeedlessMember())
        return;
    Plan plan{clique, labelsThatAre(LabelState::bought), weight, spent,
              spent * terms.feeUnit + linkTotal()};
    std::ranges::sort(plan.clique);
    target.offer(std::move(plan));
    catchUp();
}

void Path::postpone(std::vector<Vertex> candidates) {
    Subproblem &rest = postponed.emplace_back();
    rest.clique = clique;
    rest.candidates = std::move(candidates);
    rest.bought = labelsThatAre(LabelState::bought);
    rest.forbidden = labelsThatAre(LabelState::forbidden);
}

std::vector<Label> Path::labelsThatAre(LabelState wanted) const {
    auto labels = decided;
    std::erase_if(labels, [&](Label label) { return stateOf[label] != wanted; });
    return labels;
}

// Whether a member has no weight, and no rule needs it.
bool Path::hasNeedlessMember() const {
    auto const isAtLeast = [&](int quota) { return held[quota] <= terms.quotas[quota].least; };
    return clique.size() > 1 && std::ranges::any_of(clique, [&](Vertex vertex) {
               return terms.weights[vertex] == 0 && !std::ranges::count(terms.required, vertex) &&
                      std::ranges::none_of(terms.quotasOf[vertex], isAtLeast);
           });
}

// The exact price of the members' cheapest links on the bought labels.
Price Path::linkTotal() const {
    Price total = 0;
    for (auto one = clique.begin(); one != clique.end() && terms.dearestPair > 0; ++one) {
        for (auto other = clique.begin(); other != one; ++other) {
            auto const links = terms.graph.links[*one];
            Pair const pair = std::ranges::lower_bound(links, *other, {}, &Link::to)->pair;
            int missing = terms.demandOf(pair);
            for (auto [label, price] : terms.quotes[pair]) {
                if (missing > 0 && isBought(label)) {
                    total += price;
                    --missing;
                }
            }
            assert(missing == 0);
        }
    }
    return total;
}

void Path::reportWork() {
    pausing |= (slice.workLeft -= workUnreported) <= 0 || slice.hasIdleThread;
    workUnreported = 0;
    catchUp();
}

void Path::catchUp() {
    limits = target.limits();
    mostCost = limits.bill < 0 ? -1 : limits.budget;
    if (terms.feeUnit > 0)
        mostCost = std::min(mostCost, limits.bill / terms.feeUnit);
}

} // namespace mlclique::plan
