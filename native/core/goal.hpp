// What the threads of one search look for, and the best clique that they have found.
#pragma once

#include "core/graph.hpp"

#include <algorithm>
#include <atomic>
#include <mutex>
#include <set>

namespace mlclique {

// The cliques of at least `size` vertices within `budget`.
struct Target {
    int size;
    Price budget;
};

// A clique of at least `size` vertices within `budget`. Each find makes the goal harder and
// nothing makes it easier, so whatever a bound has pruned stays pruned.
//
// A goal for a larger clique has a second target beside it: a clique as large as the best, and
// cheaper. A merged search looks for both in one tree.
class Goal {
public:
    // A find lowers the budget if `minimiseCost` is set, and else raises the size.
    Goal(int size, Price budget, bool minimiseCost)
        : wanted(size), limit(budget), minimiseCost(minimiseCost) {}

    int size() const { return wanted.load(std::memory_order_relaxed); }
    Price budget() const { return limit.load(std::memory_order_relaxed); }

    // The goal, and the cheaper clique beside it, as they both stand at one moment.
    std::pair<Target, Target> targets() {
        std::lock_guard lock(mutex);
        return {{size(), budget()}, {size() - 1, cheaperBudget}};
    }

    // Keeps the solution if it meets either target.
    void offer(Solution solution) {
        std::lock_guard lock(mutex);
        int const count = solution.clique.size();
        if (count < size() - 1 || solution.cost > (count < size() ? cheaperBudget : budget()))
            return;
        if (listsTies) {
            std::ranges::sort(solution.labels);
            if (listed.insert(solution.labels).second)
                newTies.push_back(std::move(solution.labels));
            return;
        }
        surpass(count, solution.cost);
        best = std::move(solution);
        ++finds;
    }

    // From now on, looks only for what beats a clique of this size and cost.
    void surpass(int count, Price cost) {
        if (minimiseCost) {
            limit = std::min(budget(), cost - 1);
        } else if (count >= size()) {
            wanted = count + 1;
            cheaperBudget = cost - 1;
        } else if (count == size() - 1) {
            cheaperBudget = std::min(cheaperBudget, cost - 1);
        }
    }

    // Sets the second target, from the cost of a clique that is one vertex short of the goal.
    void addCheaper(Price cost) { cheaperBudget = cost - 1; }

    // Starts over, to look for the cheapest clique that meets the target. No thread may be running.
    void aimAtCost(Target target) {
        wanted = target.size;
        limit = target.budget;
        cheaperBudget = -1;
        minimiseCost = true;
        noteRestart();
    }

    // Notes that a subproblem was pruned by an argument that fails under a lower budget.
    void relyOn(Price budget) {
        Price known = reliedOn.load(std::memory_order_relaxed);
        while (known < budget && !reliedOn.compare_exchange_weak(known, budget)) {
        }
    }

    // Whether the budget has fallen below one that was relied on, so that the tree is no proof.
    bool needsRestart() const { return reliedOn > budget(); }
    void noteRestart() { reliedOn = -1; }

    // All that a saved search needs of its goal. No thread may be running while it is read or set.
    struct State {
        int size;
        Price budget, cheaperBudget, reliedOn;
        bool minimiseCost;
    };

    State state() const { return {size(), budget(), cheaperBudget, reliedOn, minimiseCost}; }

    void restore(State const &state) {
        wanted = state.size;
        limit = state.budget;
        cheaperBudget = state.cheaperBudget;
        reliedOn = state.reliedOn;
        minimiseCost = state.minimiseCost;
    }

    Solution best;
    int finds = 0; // How often `best` has changed.
    // If this is set, the size and the budget are a proven optimum's, and a find changes neither.
    // The goal is then every set of labels that pays for such a clique.
    bool listsTies = false;
    std::vector<std::vector<Label>> newTies;

private:
    std::set<std::vector<Label>> listed;
    std::atomic<int> wanted;
    std::atomic<Price> limit;
    std::atomic<Price> reliedOn = -1;
    Price cheaperBudget = -1;
    bool minimiseCost;
    std::mutex mutex;
};

} // namespace mlclique
