// The clique kernel: the plain maximum clique search, for where every label is decided.
#pragma once

#include "core/induce.hpp"
#include "core/path.hpp"
#include "core/subgraph.hpp"
#include "kernels/clique/conflicts.hpp"

#include <deque>

namespace mlclique {

// The links of a `Subgraph`, whatever their labels, as a source for the kernel.
struct SubgraphSource {
    std::vector<Vertex> const &vertices;
    std::vector<VertexSet> const &links;
    VertexSet const &candidates;

    template <class Set>
    void copyTo(Set *rows, Set &open) const {
        std::ranges::copy(candidates.words, open.words.begin());
        open.each([&](int vertex) {
            rows[vertex] = {};
            std::ranges::copy(links[vertex].words, rows[vertex].words.begin());
        });
    }
};

// It holds the graph as one bitset of `Words` words for each vertex. A `Source` describes a graph:
// its `vertices`, and `copyTo(rows, candidates)`, which writes both as sets of any fitting width.
template <int Words>
class CliqueKernel {
public:
    static constexpr int capacity = 64 * Words;

    explicit CliqueKernel(SearchPath &path) : path(path) {}

    // Searches the cliques that add candidates to the path's. All pairs must be paid for.
    template <class Source>
    void solve(Source const &source) {
        if constexpr (Words > 1)
            if (std::ssize(source.vertices) <= capacity / 2)
                return narrower.solve(source);
        Table &table = tableAt(depth++);
        Set open{};
        source.copyTo(table.rows, open);
        std::copy(source.vertices.begin(), source.vertices.end(), table.vertices);
        table.sortedCount = 0;
        expand(table, open);
        --depth;
    }

    // Whether colouring leaves room for a clique of `size` candidates.
    template <class Source>
    bool mayHold(Source const &source, int size) {
        if constexpr (Words > 1)
            if (std::ssize(source.vertices) <= capacity / 2)
                return narrower.mayHold(source, size);
        Table &table = tableAt(depth);
        Set open{};
        source.copyTo(table.rows, open);
        path.charge(6 * Words * open.count());
        return size <= 0 || uncoloured(open, table.rows, size - 1).any();
    }

    // Searches a subproblem of this or a wider kernel, with its vertices sorted by degree anew.
    template <class WideSet>
    void renumber(WideSet const *rows, Vertex const *vertices, WideSet const &candidates) {
        if constexpr (Words > 1)
            if (candidates.count() <= capacity / 2)
                return narrower.renumber(rows, vertices, candidates);
        Table &table = tableAt(depth++);
        int order[capacity];
        int const count = table.sortedCount = sortByDegree<capacity>(candidates, rows, order);
        Set open{};
        for (int vertex = 0; vertex < count; ++vertex) {
            table.vertices[vertex] = vertices[order[vertex]];
            open.add(vertex);
        }
        induce(rows, order, count, table.rows);
        path.charge(100 + count * (8 + Words * sizeof(WideSet) / 8));
        expand(table, open);
        --depth;
    }

private:
    using Set = FixedSet<capacity>;

    struct Table {
        Set rows[capacity];
        Vertex vertices[capacity];
        int sortedCount; // How many vertices it was sorted with, or 0 if it is not sorted.
    };

    Table &tableAt(std::size_t index) {
        if (index == tables.size())
            tables.emplace_back();
        return tables[index];
    }

    void expand(Table const &table, Set open) {
        ++path.nodesVisited;
        std::size_t const size = path.clique.size();
        if (path.slack() >= 0 && reduce(table, open))
            branch(table, open);
        path.clique.resize(size);
    }

    // Drops the candidates with too few neighbours, and takes those that miss at most one: a clique
    // without such a vertex can add it, or swap the one non-neighbour for it. False if too few
    // stay.
    bool reduce(Table const &table, Set &open) {
        int count = open.count(), need = path.need();
        for (int before = count + 1; count < before && count >= need;) {
            // With three candidates for each place, hardly any has so few or so many neighbours.
            if (need > 1 && count > 3 * need)
                break;
            before = count;
            path.charge(10 + (1 + Words) * count);
            Set(open).each([&](int vertex) {
                int const degree = table.rows[vertex].countIn(open);
                if ((degree >= need - 1 && degree < count - 2) || !open.has(vertex))
                    return;
                if (degree < need - 1) {
                    open.remove(vertex);
                    --count;
                } else {
                    path.clique.push_back(table.vertices[vertex]);
                    open &= table.rows[vertex];
                    count = degree;
                    --need;
                }
            });
        }
        return count >= need;
    }

    void branch(Table const &table, Set &open) {
        if (path.need() <= 0)
            path.offerClique();
        Work work = 20;
        int const colours = path.need() - 1;
        if (table.sortedCount == 0) {
            path.charge(3 * open.count());
            if (uncoloured(open, table.rows, colours).any())
                renumber(table.rows, table.vertices, open);
            return;
        }
        Set leftover = bound.branchingVertices(open, table.rows, colours, work);
        path.charge(work);
        // The order by degree goes stale as vertices drop out, and colouring then does worse.
        // Sorting anew pays once three tenths have gone, if there are eight branches to gain on.
        if (leftover.count() >= 8 && 10 * open.count() <= 7 * table.sortedCount)
            return renumber(table.rows, table.vertices, open);
        while (leftover.any()) {
            int const vertex = leastLinked(table, leftover, open);
            leftover.remove(vertex);
            open.remove(vertex);
            path.clique.push_back(table.vertices[vertex]);
            if (path.pausing)
                postpone(table, open & table.rows[vertex]);
            else
                expand(table, open & table.rows[vertex]);
            path.clique.pop_back();
            if (path.pausing && leftover.any())
                return postpone(table, open);
        }
    }

    // The candidate with the fewest neighbours has the smallest tree. Each is ranked by one number,
    // with its degree in the high part and the vertex in the low, so that the loop has no branch.
    static int leastLinked(Table const &table, Set const &among, Set const &open) {
        int least = capacity * capacity;
        among.each([&](int vertex) {
            least = std::min(least,
                             table.rows[vertex].countIn(open) * capacity + capacity - 1 - vertex);
        });
        return capacity - 1 - least % capacity;
    }

    void postpone(Table const &table, Set const &open) {
        std::vector<Vertex> candidates;
        open.each([&](int vertex) { candidates.push_back(table.vertices[vertex]); });
        path.postpone(std::move(candidates));
    }

    struct None {
        explicit None(SearchPath &) {}
    };

    SearchPath &path;
    ConflictBound<Words> bound;
    std::deque<Table> tables; // One for each renumbering on the path.
    std::size_t depth = 0;
    std::conditional_t<Words == 1, None, CliqueKernel<Words / 2>> narrower{path};
};

using WidestCliqueKernel = CliqueKernel<16>;

} // namespace mlclique
