// One thread's place in the search tree, as the kernels and the bounds see it.
#pragma once

#include "core/goal.hpp"
#include "core/subproblem.hpp"

#include <limits>
#include <utility>

namespace mlclique {

enum class LabelState : std::uint8_t { open, bought, forbidden };

// The decisions from the root to the subproblem in hand. The general search and the kernels all
// work on one path, so that each can call another, or put a subproblem back, at any depth.
//
// Whoever is given a subproblem undoes its own decisions before it returns. It charges its work,
// offers the cliques that it finds, and once the path is pausing it postpones all that it has not
// searched. The target may get harder at any charge or offer.
class SearchPath {
public:
    Graph const &graph;

    // What is wanted.

    int wantedSize() const { return target.size; }
    Price budget() const { return target.budget; }
    // How many more members the clique needs.
    int need() const { return target.size - static_cast<int>(clique.size()); }
    // The budget that is left. It is negative where a find has lowered the budget too far.
    Price slack() const { return target.budget - priceOfBought; }

    // The clique.

    std::size_t memberCount() const { return clique.size(); }
    void join(Vertex vertex) { clique.push_back(vertex); }
    void leave(std::size_t members = 1) { clique.erase(clique.end() - members, clique.end()); }

    // The labels.

    LabelState stateOf(Label label) const { return states[label]; }
    Price spent() const { return priceOfBought; }

    bool canBuy(Label label) const {
        return states[label] == LabelState::open && graph.prices[label] <= slack();
    }

    // How many more labels must be bought for a pair that has these.
    int missing(std::span<Label const> labels) const {
        int left = graph.demandOf(labels);
        if (priceOfBought == 0)
            return left;
        for (auto label = labels.begin(); label != labels.end() && left > 0; ++label)
            left -= states[*label] == LabelState::bought;
        return left;
    }

    bool isPaid(std::span<Label const> labels) const { return missing(labels) == 0; }

    Price cheapestForbidden() const {
        Price cheapest = std::numeric_limits<Price>::max();
        for (Label label : labelsThatAre(LabelState::forbidden))
            cheapest = std::min(cheapest, graph.prices[label]);
        return cheapest;
    }

    void buy(Label label) {
        decide(label, LabelState::bought);
        priceOfBought += graph.prices[label];
    }

    // The solutions that buy the label must be searched elsewhere, or not exist.
    void forbid(Label label) { decide(label, LabelState::forbidden); }

    // Buys the labels of the pairs that the members from `first` on have with those before them.
    // None of those pairs may have a choice left. False if they can't be paid for.
    // `labelsOf` takes two places in the clique.
    template <class LabelsOf>
    bool payForMembers(std::size_t first, LabelsOf labelsOf) {
        Price const affordable = slack();
        for (std::size_t one = first; one < clique.size() && slack() >= 0; ++one) {
            for (std::size_t other = 0; other < one; ++other) {
                std::span<Label const> const labels = labelsOf(one, other);
                if (isPaid(labels))
                    continue;
                for (Label label : labels)
                    if (states[label] == LabelState::open && graph.prices[label] <= affordable)
                        buy(label);
                if (!isPaid(labels))
                    return false;
            }
        }
        return slack() >= 0;
    }

    // How many labels are bought or forbidden.
    std::size_t decisions() const { return decided.size(); }

    // Reopens all labels but the first `count` that were decided.
    void undoTo(std::size_t count) {
        for (; decided.size() > count; decided.pop_back()) {
            if (states[decided.back()] == LabelState::bought)
                priceOfBought -= graph.prices[decided.back()];
            states[decided.back()] = LabelState::open;
        }
    }

    // Results. `further` are members beyond those of the path.

    // Offers the clique, whose pairs the bought labels must serve.
    void offer(std::vector<Vertex> const &further = {}) {
        goal.offer({cliqueWith(further), labelsThatAre(LabelState::bought), priceOfBought});
        catchUp();
        // One clique is enough for a tied set of labels, so no budget is left until `leaveTie`.
        if ((isAtTie = goal.listsTies))
            target.budget = -1;
    }

    // Whoever offers a clique, or calls the clique kernel, calls this afterwards. True if a tied
    // set of labels was listed, which ends the subproblem in hand.
    bool leaveTie() {
        if (!std::exchange(isAtTie, false))
            return false;
        catchUp();
        return true;
    }

    // Puts the subproblem in hand back, for any thread to take up.
    void postpone(std::vector<Vertex> candidates, Snapshot snapshot = {},
                  std::vector<Vertex> const &further = {}) {
        postponed.push_back({cliqueWith(further), std::move(candidates),
                             labelsThatAre(LabelState::bought),
                             labelsThatAre(LabelState::forbidden), std::move(snapshot), aim});
    }

    // Notes that a subproblem was pruned by an argument that fails under a lower budget.
    void relyOnBudget() { goal.relyOn(target.budget); }

    // Work and memory.

    // Counts work against the slice. This is where the path starts to pause.
    void charge(Work work) {
        // The shared counter is touched about every 50 microseconds, which no thread notices.
        constexpr Work batch = 50'000;
        charged += work;
        if (charged - reported >= batch) [[unlikely]]
            reportWork();
    }

    void countNodes(std::int64_t count = 1) { nodes += count; }
    Work workDone() const { return charged; }
    bool isPausing() const { return pausing; }
    MemoryBudget &memory() { return slice.memory; }

protected:
    SearchPath(Graph const &graph, Goal &goal, Slice &slice)
        : graph(graph), goal(goal), slice(slice), states(graph.labelCount()) {}

    Goal &goal;
    Target target{};         // What the subproblem in hand is searched for.
    bool followsGoal = true; // Whether every thread's finds make the target harder.
    Aim aim = Aim::goal;     // That of what is postponed.
    std::vector<Vertex> clique;
    bool pausing = false;
    std::vector<Subproblem> postponed; // The deepest first.
    std::int64_t nodes = 0;

private:
    void decide(Label label, LabelState state) {
        assert(states[label] == LabelState::open);
        states[label] = state;
        decided.push_back(label);
    }

    std::vector<Label> labelsThatAre(LabelState wanted) const {
        auto labels = decided;
        std::erase_if(labels, [&](Label label) { return states[label] != wanted; });
        return labels;
    }

    std::vector<Vertex> cliqueWith(std::vector<Vertex> const &further) const {
        auto all = clique;
        all.insert(all.end(), further.begin(), further.end());
        return all;
    }

    // Kept out of line, so that `charge` is small enough to be inlined everywhere.
    [[gnu::noinline]] void reportWork() {
        pausing |= (slice.workLeft -= charged - reported) <= 0 || slice.hasIdleThread;
        reported = charged;
        catchUp();
    }

    void catchUp() {
        if (followsGoal && !isAtTie)
            target = {goal.size(), goal.budget()};
    }

    Slice &slice;
    std::vector<LabelState> states; // By label.
    std::vector<Label> decided;     // The bought and forbidden labels, in order.
    Price priceOfBought = 0;
    bool isAtTie = false;
    Work charged = 0, reported = 0;
};

} // namespace mlclique
