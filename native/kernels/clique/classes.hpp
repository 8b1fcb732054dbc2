// The colouring bound with a far better colouring, which takes far longer than the greedy one.
#pragma once

#include "core/bits.hpp"
#include "core/path.hpp"

#include <queue>

namespace mlclique {

// It takes the largest colour class that it can find, again and again. Where a dense graph is made
// of groups whose vertices exclude each other, that finds the groups, as no order by degree does.
class ClassBound {
public:
    explicit ClassBound(SearchPath &path) : path(path) {}

    // True if `colours` are enough for `open`, of which greedy colouring leaves `excess` vertices.
    // It does not try where the search is likely to be short, nor beyond its share of the work.
    template <class Set>
    bool refutes(Set const &open, Set const *rows, int colours, int excess) {
        if (excess < fewestLeftovers)
            return false;
        Work const count = open.count();
        Work misses = 0;
        open.each([&](int vertex) { misses += count - rows[vertex].countIn(open); });
        Work const expected = 3 * misses * (2 + open.words.size());
        if (4 * misses > count * count || spent + expected > firstWork + path.workDone() / share)
            return false;
        Work const before = spent;
        bool const suffice = countClasses(open, rows) <= colours;
        path.charge(spent - before);
        return suffice;
    }

private:
    static constexpr int fewestLeftovers = 32, share = 32;
    static constexpr Work firstWork = 1'000'000;

    template <class Set>
    int countClasses(Set open, Set const *rows) {
        // Each vertex with the size that its class had, which shrinks as others are taken.
        std::priority_queue<std::pair<std::size_t, int>> sizes;
        open.each([&](int vertex) { sizes.emplace(classOf(vertex, open, rows).size(), vertex); });
        int classes = 0;
        while (!sizes.empty()) {
            auto const [size, vertex] = sizes.top();
            sizes.pop();
            if (!open.has(vertex))
                continue;
            if (classOf(vertex, open, rows).size() < size) {
                sizes.emplace(members.size(), vertex);
                continue;
            }
            ++classes;
            for (int member : members)
                open.remove(member);
        }
        return classes;
    }

    // Sets `members` to a class of `open` vertices with `start`. Each further member is the one
    // that rules out the fewest.
    template <class Set>
    std::vector<int> const &classOf(int start, Set open, Set const *rows) {
        members.clear();
        for (int vertex = start; vertex >= 0;) {
            members.push_back(vertex);
            open -= rows[vertex];
            open.remove(vertex);
            vertex = -1;
            int fewest = open.count();
            spent += 20 + fewest * (2 + open.words.size());
            open.each([&](int other) {
                if (int const links = rows[other].countIn(open); links < fewest) {
                    fewest = links;
                    vertex = other;
                }
            });
        }
        return members;
    }

    SearchPath &path;
    Work spent = 0;
    std::vector<int> members;
};

} // namespace mlclique
