// The branch and bound for few vertices, few labels, unit prices and one label per pair.
#pragma once

#include "kernel_bounds.hpp"
#include "kernel_load.hpp"
#include "walk.hpp"

#include <cstdlib>
#include <memory>
#include <string>
#include <variant>

namespace mlclique {

inline int knobs[16];
inline bool knobSet[16];
inline bool const knobsRead = [] { for (int i=0;i<16;++i) if (auto e=getenv(("K"+std::to_string(i)).c_str())) knobs[i]=atoi(e), knobSet[i]=true; return true; }();
inline int knob(int i, int d) { return knobSet[i] ? knobs[i] : d; }

template <int Blocks>
class Kernel {
public:
    using Node = Level<Blocks>;
    using Set = typename Node::Set;
    using Column = Bytes<Blocks>;
    static constexpr int capacity = Table<Blocks>::capacity;

    explicit Kernel(Walk &walk) : walk(walk) {}

    // Searches among the candidates that `source` describes, or goes on to a narrower kernel if
    // they fit there. False, with nothing done, if they have too many labels.
    template <class Source, class Candidates>
    bool solve(Source &source, Candidates const &candidates, Price spent) {
        int const count = candidates.count();
        if constexpr (Blocks > 1)
            if (count <= capacity / 2)
                return narrower.solve(source, candidates, spent);
        if (!levels)
            levels.reset(new Node[capacity + 1]);
        if (!load(source, candidates, bounds.table, levels[0]))
            return false;
        walk.charge(200 + 3 * count * count);
        Set open{};
        for (int vertex = 0; vertex < count; ++vertex)
            open.add(vertex);
        expand(levels[0], levels[0].rows, open, spent);
        return true;
    }

private:
    int slackAfter(Price spent) const {
        return std::clamp<Price>(walk.goal.budget() - spent, -1, maxLabels);
    }

    void expand(Node &node, Set const *rows, Set open, Price spent) {
        if (walk.need() <= 0)
            offer();
        int need = walk.need(), slack = slackAfter(spent);
        if (need <= 0 || slack < 0)
            return;
        walk.charge(100 * Blocks);
        open &= node.price.atMost(slack);
        int pressure = 0;
        if (!tighten(node, open, need, spent, pressure))
            return;
        slack = slackAfter(spent);
        if (slack < 0) return;
        if (pressure < knob(1, 20) && !(open - node.price.atMost(slack * knob(2,50) / 100)).any())
            return branchByColour(node, rows, open, spent);

        walk.charge(open.count() * Blocks * (4 + bounds.table.planes));
        bounds.link(node, rows, open, slack);
        rows = node.rows;
        Set counted = open;
        for (bool first = true;; first = false) {
            // Peel
            while (true) {
                Set const before = open;
                do {
                    (counted - open).each([&](int vertex) {
                        for (int block = 0; block < Blocks; ++block)
                            node.degree.blocks[block] += Column::mask(rows[vertex], block);
                    });
                    counted = open;
                    if (need > 1)
                        open -= node.degree.atMost(need - 2);
                    if (open.count() < need)
                        return;
                } while ((counted - open).any());
                if (first && !(before - open).any()) break;
                if (pressure < knob(3, 40)) break;
                if (!tighten(node, open, need, spent, pressure))
                    return;
                if (!(counted - open).any() || !knob(4,0)) break;
            }
            Set const leftover = uncoloured(open, rows, need - 1);
            if (!leftover.any())
                return;
            if (narrow(node, rows, open, leftover, spent))
                return;
            Set const choices = pressure >= knob(5, 50) && leftover.count() > knob(6, 0) ? open : leftover;
            int best = 1 << 30;
            int const a = knob(7, 8) * 16, b = knob(8, 16) * 16, c = knob(9, 30) * 16 / shareUnit(need);
            choices.each([&](int vertex) {
                int const key = a * node.degree[vertex] - b * node.price[vertex] + c * node.share[vertex];
                best = std::min(best, key * 256 + 255 - vertex);
            });
            int const vertex = 255 - (best & 255);
            descend(node, rows, vertex, open, spent, pressure < knob(10, 50));
            if (walk.pausing)
                return postpone(open);
            need = walk.need();
            walk.charge(50 * Blocks);
        }
    }

    bool tighten(Node &node, Set &open, int need, Price &spent, int &pressure) {
        int const count = open.count(), slack = slackAfter(spent);
        if (count < need || slack < 0)
            return false;
        pressure = bounds.weigh(node, open, need, slack);
        if (pressure > 100)
            return false;
        spent += bounds.buyUnavoidable(node, count - need);
        return true;
    }

    void branchByColour(Node &node, Set const *rows, Set open, Price spent) {
        Set leftover = uncoloured(open, rows, walk.need() - 1);
        if (narrow(node, rows, open, leftover, spent))
            return;
        while (leftover.any()) {
            int const vertex = leftover.last();
            leftover.remove(vertex);
            descend(node, rows, vertex, open, spent, true);
            if (walk.pausing)
                return postpone(open);
        }
    }

    // Searches the cliques with `vertex`, and takes it out of `open`.
    void descend(Node &node, Set const *rows, int vertex, Set &open, Price spent, bool colourFirst) {
        open.remove(vertex);
        Set const next = open & rows[vertex];
        int const need = walk.need() - 1, count = next.count();
        walk.charge(20 + 2 * count);
        if (count < need || (need > 0 && colourFirst && !uncoloured(next, rows, need - 1).any()))
            return;
        walk.clique.push_back(bounds.table.vertices[vertex]);
        if (walk.pausing) {
            postpone(next);
        } else {
            Node &child = (&node)[1];
            bounds.join(node, vertex, child);
            expand(child, rows, next, spent + node.price[vertex]);
        }
        walk.clique.pop_back();
    }

    bool narrow(Node const &node, Set const *rows, Set const &open, Set const &leftover, Price spent) {
        if constexpr (Blocks > 1) {
            if (open.count() <= capacity / 2 && leftover.count() >= knob(11, 6)) {
                KernelSource<Blocks> source{bounds.table, node, rows, renumbering};
                return narrower.solve(source, open, spent);
            }
        }
        return false;
    }

    void postpone(Set const &open) {
        std::vector<Vertex> candidates;
        open.each([&](int vertex) { candidates.push_back(bounds.table.vertices[vertex]); });
        walk.postpone(std::move(candidates));
    }

    void offer() {
        std::vector<Label> labels;
        for (Vertex one : walk.clique)
            for (Vertex other : walk.clique)
                if (one < other)
                    for (Label label : walk.graph.labels[walk.graph.pairOf(one, other)])
                        labels.push_back(label);
        walk.charge(100 * labels.size());
        std::sort(labels.begin(), labels.end());
        labels.erase(std::unique(labels.begin(), labels.end()), labels.end());
        walk.goal.offer({walk.clique, labels, std::ssize(labels)});
    }

    struct None {
        explicit None(Walk &) {}
    };

    Walk &walk;
    KernelBounds<Blocks> bounds;
    std::unique_ptr<Node[]> levels;
    Renumbering renumbering{maxLabels};
    std::conditional_t<Blocks == 1, None, Kernel<Blocks / 2>> narrower{walk};
};

} // namespace mlclique
