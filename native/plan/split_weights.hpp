// The colouring bound with split weights.
#pragma once

#include "core/bits.hpp"
#include "plan/path.hpp"

namespace mlclique::plan {

// Each colour class takes the same share off the weight of each of its vertices, and a clique gains
// at most that share from it. Once the shares would pass the allowance, a clique that is heavier
// than that must hold one of the vertices that have some weight left. Those are returned.
class SplitWeights {
public:
    explicit SplitWeights(Path &path) : path(path) {}

    // Gives the candidates their whole weights, and returns them by vertex for the caller to lower.
    template <class Set>
    Weight *begin(Set const &open, std::vector<Vertex> const &vertices) {
        residuals.resize(vertices.size());
        inClass.resize(vertices.size());
        open.each([&](int vertex) { residuals[vertex] = path.terms.weights[vertices[vertex]]; });
        return residuals.data();
    }

    // Colours in the order of the vertices' numbers, which is quick.
    template <class Set>
    Set heaviestFirst(Set const &open, Set const *rows, Weight allowance) {
        auto const first = [](Set const &eligible) { return eligible.first(); };
        return split(open, rows, allowance, first, [](int, Set const &) {});
    }

    // Always colours the vertex that misses the fewest of those that have weight left. That takes
    // several times as long. But a vertex that misses just one then costs the bound nothing, and
    // the vertices that miss many are used up on the way.
    template <class Set>
    Set fewestMissesFirst(Set const &open, Set const *rows, Weight allowance) {
        Set weighty = withWeight(open);
        int const count = weighty.count();
        misses.resize(residuals.size());
        weighty.each([&](int vertex) { misses[vertex] = count - rows[vertex].countIn(weighty); });
        Work work = 0;
        auto const missingFewest = [&](Set const &eligible) {
            std::uint64_t least = -1; // The count in the high part, and the vertex in the low.
            eligible.each([&](int vertex) {
                least = std::min(least, std::uint64_t(misses[vertex]) << 32 | vertex);
                ++work;
            });
            return int(std::uint32_t(least));
        };
        Set missing;
        auto const forget = [&](int vertex, Set const &left) {
            ((missing = left) -= rows[vertex]).each([&](int other) {
                --misses[other];
                ++work;
            });
        };
        Set const beyond = split(weighty, rows, allowance, missingFewest, forget);
        path.charge(work);
        return beyond;
    }

private:
    template <class Set>
    Set withWeight(Set open) const {
        open.each([&](int vertex) {
            if (residuals[vertex] == 0)
                open.remove(vertex);
        });
        return open;
    }

    template <class Set, class Next, class UsedUp>
    Set split(Set const &open, Set const *rows, Weight allowance, Next next, UsedUp usedUp) {
        Set left = withWeight(open), eligible;
        Work work = 0;
        while (left.any()) {
            int size = 0;
            Weight share = unlimited;
            for (eligible = left; eligible.any(); ++size) {
                int const vertex = inClass[size] = next(eligible);
                share = std::min(share, residuals[vertex]);
                eligible.remove(vertex);
                eligible -= rows[vertex];
            }
            work += 10 + 5 * size;
            if (share > allowance)
                break;
            allowance -= share;
            for (int vertex : std::span(inClass).first(size)) {
                if ((residuals[vertex] -= share) == 0) {
                    left.remove(vertex);
                    usedUp(vertex, left);
                }
            }
        }
        path.charge(work);
        return left;
    }

    Path &path;
    std::vector<Weight> residuals; // By vertex.
    std::vector<int> misses;       // By vertex.
    std::vector<int> inClass;
};

} // namespace mlclique::plan
