// The colouring bound, strengthened by unit propagation as in MaxSAT-based clique solvers.
#pragma once

#include "core/bits.hpp"
#include "core/graph.hpp"

namespace mlclique {

// A clique takes at most one vertex from each colour class. Take a leftover vertex as a class of
// its own. If no clique can take a vertex from it and from each of some other classes, those
// classes are in conflict: together they give one vertex fewer than their number. The leftover
// then adds nothing to the bound, and needs no branch. Each class serves in one conflict only.
template <class Set>
class ConflictBound {
public:
    // The vertices of `open` of which every clique of more than `colours` vertices holds one.
    Set branchingVertices(Set const &open, Set const *rows, int colours, Work &work) {
        Set leftover = open;
        if (classes.size() <= 64 * open.words.size())
            makeRoom(64 * open.words.size() + 1);
        for (classCount = 0; classCount < colours && leftover.any(); ++classCount) {
            classes[classCount] = leftover;
            takeColourClass(leftover, rows);
            classes[classCount] -= leftover;
        }
        work += (3 + open.words.size() / 2) * open.count();
        if (!leftover.any() || colours < fewestColours)
            return leftover;

        usable = open - leftover;
        singles.clear();
        for (int colour = 0; colour < classCount; ++colour) {
            int size = 0;
            classes[colour].each([&](int vertex) {
                colourOf[vertex] = colour;
                ++size;
            });
            sizes[colour] = size;
            if (size == 1)
                singles.push_back(colour);
        }
        // Each conflict uses classes up, so after a few failures the other leftovers fail too.
        int failuresLeft = 3 + colours / 8;
        for (Set untried = leftover; untried.any() && failuresLeft > 0;) {
            // Leftovers that are not linked are one class, so their conflicts may share classes.
            Set unused = usable;
            for (Set peers = untried; peers.any() && failuresLeft > 0;) {
                int const vertex = peers.first();
                peers.remove(vertex);
                untried.remove(vertex);
                if (int const emptied = propagate(vertex, rows, work); emptied >= 0) {
                    unused -= classesInConflict(emptied, rows);
                    leftover.remove(vertex);
                    peers -= rows[vertex];
                } else {
                    --failuresLeft;
                }
            }
            usable = unused;
            std::erase_if(singles,
                          [&](int colour) { return !usable.has(classes[colour].first()); });
        }
        return leftover;
    }

private:
    // With fewer colours, searching a leftover is as quick as looking for its conflict.
    static constexpr int fewestColours = 3;

    void makeRoom(std::size_t vertices) {
        classes.resize(vertices);
        eligibleBefore.resize(vertices);
        for (auto *list : {&colourOf, &sizes, &sizesLeft, &forced, &chosen})
            list->resize(vertices);
    }

    // Unit propagation: puts `start` in the clique, then each vertex that is the last of its class,
    // until a class has none left. Returns that class, or -1.
    int propagate(int start, Set const *rows, Work &work) {
        Set eligible = usable;
        unsigned *const left = sizesLeft.data(), *const queue = forced.data();
        unsigned const *const colours = colourOf.data();
        std::copy_n(sizes.begin(), classCount, left);
        std::size_t next = 0, end = std::ranges::copy(singles, queue).out - queue;
        chosenCount = 0;
        work += classCount / 8;
        for (int vertex = start;; vertex = (classes[queue[next++]] & eligible).first()) {
            eligibleBefore[chosenCount] = eligible;
            chosen[chosenCount++] = vertex;
            eligible.remove(vertex);
            Set const lost = eligible - rows[vertex];
            eligible &= rows[vertex];
            int emptied = -1;
            lost.each([&](int other) {
                unsigned const colour = colours[other], count = --left[colour];
                emptied = count == 0 ? colour : emptied;
                queue[end] = colour; // A branch here could not be predicted.
                end += count == 1;
            });
            work += 10 + 3 * lost.words.size() + 3 * lost.count();
            if (emptied >= 0 || next == end)
                return emptied;
        }
    }

    // The vertices of the emptied class, and of the classes whose vertices emptied it.
    Set classesInConflict(int emptied, Set const *rows) {
        // The vertices whose loss is yet to be blamed on a chosen vertex: on the first that is
        // not linked to them, which is the one that made them ineligible.
        Set toBlame = classes[emptied];
        for (int index = chosenCount - 1; index > 0; --index) {
            int const vertex = chosen[index];
            if (((toBlame & eligibleBefore[index]) - rows[vertex]).any())
                toBlame |= classes[colourOf[vertex]];
        }
        return toBlame;
    }

    std::vector<Set> classes;
    int classCount = 0;
    std::vector<unsigned> colourOf;
    Set usable;                    // The vertices of the classes that are in no conflict yet.
    std::vector<unsigned> sizes;   // By class.
    std::vector<unsigned> singles; // The usable classes of one vertex.

    // About the propagation in hand.
    std::vector<unsigned> sizesLeft; // By class: its eligible vertices.
    std::vector<unsigned> forced;    // The classes that have come down to one, in order.
    std::vector<unsigned> chosen;    // The vertices that the propagation has put in, in order.
    std::vector<Set> eligibleBefore; // Beside `chosen`.
    int chosenCount = 0;
};

} // namespace mlclique
