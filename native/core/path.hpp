// One thread's place in the search tree, and the subproblems that threads pass to each other.
#pragma once

#include "core/goal.hpp"
#include "core/memory.hpp"

#include <memory>
#include <tuple>
#include <variant>

namespace mlclique {

struct LabelSnapshot;
struct CliqueSnapshot;

// What a kernel has loaded for a subproblem, so that it can go on without loading anew.
using Snapshot = std::variant<std::monostate, std::shared_ptr<LabelSnapshot const>,
                              std::shared_ptr<CliqueSnapshot const>>;

// What a subproblem is searched for. All but the first belong to a merged search.
enum class Aim : std::uint8_t {
    goal,    // The goal alone.
    both,    // The goal, which is a larger clique, and the cheaper clique beside it.
    cheaper, // The cheaper clique alone. Once postponed, it waits until the size is proven.
};

// A part of the tree that any thread can take up: the cliques that hold `clique`, otherwise only
// `candidates`, and pay for all of `bought` and none of `forbidden`.
struct Subproblem {
    std::vector<Vertex> clique, candidates;
    std::vector<Label> bought, forbidden;
    Snapshot snapshot;
    Aim aim = Aim::goal;
};

// What makes the threads pause. It has a cache line to itself, as all of them write to it.
struct alignas(64) Slice {
    std::atomic<Work> workLeft = 0;
    std::atomic<bool> hasIdleThread = false;
    MemoryBudget memory;
};

enum class LabelState : std::uint8_t { open, bought, forbidden };

// The decisions from the root to the subproblem in hand. The general search and the kernels all
// work on one path, so that each can call another, or put a subproblem back, at any depth.
class SearchPath {
public:
    SearchPath(Graph const &graph, Goal &goal, Slice &slice)
        : graph(graph), goal(goal), stateOf(graph.labelCount()), slice(slice) {}

    // How many more members the clique needs.
    int need() const { return target.size - static_cast<int>(clique.size()); }
    // The budget that is left. It is negative where a find has lowered the budget too far.
    Price slack() const { return target.budget - spent; }

    bool canBuy(Label label) const {
        return stateOf[label] == LabelState::open && graph.prices[label] <= slack();
    }

    // How many more labels must be bought for a pair that has these.
    int missing(std::span<Label const> labels) const {
        int left = graph.demandOf(labels);
        for (auto label = labels.begin(); label != labels.end() && left > 0; ++label)
            left -= stateOf[*label] == LabelState::bought;
        return left;
    }

    bool isPaid(std::span<Label const> labels) const { return missing(labels) == 0; }

    void buy(Label label) {
        assert(stateOf[label] == LabelState::open);
        stateOf[label] = LabelState::bought;
        spent += graph.prices[label];
        decided.push_back(label);
    }

    // The solutions that buy the label must be searched elsewhere, or not exist.
    void forbid(Label label) {
        assert(stateOf[label] == LabelState::open);
        stateOf[label] = LabelState::forbidden;
        decided.push_back(label);
    }

    // Reopens all labels but the first `count` that were decided.
    void undoTo(std::size_t count) {
        for (; decided.size() > count; decided.pop_back()) {
            if (stateOf[decided.back()] == LabelState::bought)
                spent -= graph.prices[decided.back()];
            stateOf[decided.back()] = LabelState::open;
        }
    }

    // Takes the decisions that lead to the subproblem, in place of the present ones.
    void moveTo(Subproblem const &subproblem) {
        pausing = false;
        clique = subproblem.clique;
        undoTo(0);
        for (Label label : subproblem.bought)
            buy(label);
        for (Label label : subproblem.forbidden)
            forbid(label);
        std::tie(larger, cheaper) = goal.targets();
        assert(subproblem.aim != Aim::cheaper);
        followsGoal = subproblem.aim == Aim::goal;
        followsGoal ? aimAt(larger, Aim::goal) : aimAtBoth();
    }

    // Searches for `wanted` from here on. What is postponed meanwhile gets the aim.
    void aimAt(Target wanted, Aim postponedAs) {
        target = wanted;
        aim = postponedAs;
    }

    // The target is then the hardest one that every larger or cheaper clique meets.
    void aimAtBoth() { aimAt({cheaper.size, larger.budget}, Aim::both); }
    bool isMerged() const { return aim == Aim::both && target.size < larger.size; }

    // Leaves the cheaper cliques among these candidates for later, and goes on for the goal.
    void deferCheaper(std::vector<Vertex> candidates) {
        aim = Aim::cheaper;
        postpone(std::move(candidates));
        aimAt(larger, Aim::goal);
        followsGoal = true;
    }

    std::vector<Label> labelsThatAre(LabelState wanted) const {
        auto labels = decided;
        std::erase_if(labels, [&](Label label) { return stateOf[label] != wanted; });
        return labels;
    }

    // The clique, once the bought labels serve all its pairs.
    Solution solution() const { return {clique, labelsThatAre(LabelState::bought), spent}; }

    void offerClique() {
        goal.offer(solution());
        catchUp();
    }

    // Offers the clique as the cheaper one of a merged search, where no pair offers a choice. Its
    // labels need not be bought yet, and are not afterwards.
    void offerCheaperClique() {
        auto const before = decided.size();
        for (auto one = clique.begin(); one != clique.end(); ++one)
            for (auto other = clique.begin(); other != one; ++other)
                for (Label label : graph.labelsBetween(*one, *other))
                    if (stateOf[label] != LabelState::bought)
                        buy(label);
        goal.offer(solution());
        target.budget = cheaper.budget = spent - 1;
        undoTo(before);
    }

    // Counts work against the slice, and sets `pausing` when it is time to.
    void charge(Work work) {
        // The shared counter is touched about every 50 microseconds, which no thread notices.
        constexpr Work batch = 50'000;
        workDone += work;
        if (workDone - workReported >= batch) [[unlikely]]
            reportWork();
    }

    // Puts the subproblem in hand back, for any thread to take up.
    void postpone(std::vector<Vertex> candidates, Snapshot snapshot = {}) {
        postponed.push_back({clique, std::move(candidates), labelsThatAre(LabelState::bought),
                             labelsThatAre(LabelState::forbidden), std::move(snapshot), aim});
    }

    void postpone(std::vector<Vertex> const &members, std::vector<Vertex> candidates,
                  Snapshot snapshot) {
        postpone(std::move(candidates), std::move(snapshot));
        auto &all = postponed.back().clique;
        all.insert(all.end(), members.begin(), members.end());
    }

    void offer(std::vector<Vertex> const &members) {
        clique.insert(clique.end(), members.begin(), members.end());
        offerClique();
        clique.resize(clique.size() - members.size());
    }

    void countNode() { ++nodesVisited; }
    bool isPausing() const { return pausing; }
    MemoryBudget &memory() { return slice.memory; }

    Graph const &graph;
    Goal &goal;
    Target target{};            // What the subproblem in hand is searched for.
    Target larger{}, cheaper{}; // The goal's two targets, as they stood when it was taken up.
    Aim aim = Aim::goal;
    std::vector<Vertex> clique;
    std::vector<LabelState> stateOf; // By label.
    std::vector<Label> decided;      // The bought and forbidden labels, in order.
    Price spent = 0;
    bool pausing = false; // Each subproblem on the path is to postpone what is left, and return.
    std::vector<Subproblem> postponed; // The deepest first.
    std::int64_t nodesVisited = 0;
    Work workDone = 0;
    Work workForCost = 0; // The part of it that a merged search gave to the cheaper clique alone.

private:
    // Kept out of line, so that `charge` is small enough to be inlined everywhere.
    [[gnu::noinline]] void reportWork() {
        pausing |= (slice.workLeft -= workDone - workReported) <= 0 || slice.hasIdleThread;
        workReported = workDone;
        catchUp();
    }

    // Takes note of all threads' finds. A merged search must not: once the size has risen, the
    // cheaper cliques that are wanted are among those that the new goal would prune.
    void catchUp() {
        if (followsGoal)
            target = {goal.size(), goal.budget()};
    }

    Slice &slice;
    bool followsGoal = true;
    Work workReported = 0;
};

} // namespace mlclique
