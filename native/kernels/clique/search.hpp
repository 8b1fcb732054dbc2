// The clique kernel's branch and bound, compiled once for each width of its bitsets.
#pragma once

#include "core/induce.hpp"
#include "kernels/clique/conflicts.hpp"
#include "kernels/clique/leaf.hpp"

#include <deque>
#include <numeric>

namespace mlclique {

// The widest search keeps its sets on the heap, so it holds any number of vertices.
inline constexpr int anyWords = 32;

// It holds the graph as one bitset for each vertex, and moves to a narrower search as they dwindle.
template <int Words>
class CliqueSearch {
public:
    CliqueSearch(SearchPath &path, Leaf &leaf) : path(path), leaf(leaf) {}

    void solve(CliqueSource const &source) {
        if constexpr (Words > 1)
            if (extentOf(source) <= narrowerCapacity)
                return narrower.solve(source);
        Table &table = tableAt(depth++, extentOf(source));
        Set open = load(source, table);
        std::iota(table.numbers.begin(), table.numbers.end(), 0);
        table.isSorted = false;
        expand(table, open);
        --depth;
    }

    bool mayHold(CliqueSource const &source, int size) {
        if constexpr (Words > 1)
            if (extentOf(source) <= narrowerCapacity)
                return narrower.mayHold(source, size);
        Table &table = tableAt(depth, extentOf(source));
        Set const open = load(source, table);
        return uncoloured(open, table.rows.data(), size - 1).any();
    }

    // Searches a subproblem of this or a wider search, with its vertices sorted by degree anew.
    template <class WideTable, class WideSet>
    void renumber(WideTable const &from, WideSet const &candidates) {
        int const count = candidates.count();
        if constexpr (Words > 1)
            if (count <= narrowerCapacity)
                return narrower.renumber(from, candidates);
        Table &table = tableAt(depth++, count);
        table.isSorted = true;
        Scratch<int, capacity> order(count);
        sortByDegree<capacity>(candidates, from.rows.data(), order.data());
        Set open = emptySet<Set>(count);
        for (int vertex = 0; vertex < count; ++vertex) {
            table.numbers[vertex] = from.numbers[order[vertex]];
            open.add(vertex);
        }
        induce(from.rows.data(), order.data(), count, table.rows.data());
        path.charge(100 + count * (8 + open.words.size() * candidates.words.size()));
        expand(table, open);
        --depth;
    }

private:
    static constexpr int capacity = Words == anyWords ? anySize : 64 * Words;
    static constexpr int narrowerCapacity = 32 * Words;
    using Set = SetOfUpTo<capacity>;

    struct Table {
        std::vector<Set> rows;
        std::vector<int> numbers; // By vertex: its number in the source.
        bool isSorted;
    };

    // The links that a vertex has lost to a fold.
    struct Cut {
        int vertex;
        Set lost;
    };

    static int extentOf(CliqueSource const &source) {
        return source.candidates.any() ? source.candidates.last() + 1 : 0;
    }

    Table &tableAt(std::size_t index, int count) {
        Table &table = index < tables.size() ? tables[index] : tables.emplace_back();
        table.rows.resize(
            std::max<std::size_t>(count + CliqueSource::spareRows, table.rows.size()));
        table.numbers.resize(count);
        return table;
    }

    Set load(CliqueSource const &source, Table &table) {
        int const count = table.numbers.size(), words = (count + 63) / 64;
        Set open = emptySet<Set>(count);
        std::copy_n(source.candidates.words.begin(), words, open.words.begin());
        if constexpr (capacity == anySize)
            source.copyRows(table.rows.data(), count);
        else
            source.copyRows(reinterpret_cast<Word *>(table.rows.data()), Words);
        path.charge(50 + (2 + words) * count);
        return open;
    }

    void expand(Table &table, Set open) {
        auto const taken = leaf.taken.size(), cutCount = cuts.size();
        path.countNodes();
        if (path.slack() >= 0 && reduce(table, open))
            branch(table, open);
        leaf.taken.resize(taken);
        while (cuts.size() > cutCount)
            unfold(table);
    }

    // Drops the candidates with too few neighbours, and settles those that miss at most two. False
    // if too few stay.
    bool reduce(Table &table, Set &open) {
        int count = open.count(), need = leaf.need();
        for (int before = count + 1; count < before && count >= need;) {
            // With three candidates for each place, hardly any has so few or so many neighbours.
            if (need > 1 && count > 3 * need)
                break;
            before = count;
            path.charge(10 + (1 + open.words.size()) * count);
            Set(open).each([&](int vertex) {
                int const degree = table.rows[vertex].countIn(open);
                if ((degree >= need - 1 && degree < count - 3) || !open.has(vertex))
                    return;
                if (degree < need - 1) {
                    open.remove(vertex);
                    --count;
                    return;
                }
                // A clique without it can add it, or swap the one non-neighbour that it has for it.
                // If it can have two, they are folded.
                leaf.taken.push_back(table.numbers[vertex]);
                --need;
                if (degree == count - 3 && fold(table, open, vertex)) {
                    count -= 2;
                } else {
                    open &= table.rows[vertex];
                    count = degree;
                }
            });
        }
        return count >= need;
    }

    // Folds a vertex that misses two candidates: see `Leaf::Fold`. False if they are not linked.
    bool fold(Table &table, Set &open, int vertex) {
        open.remove(vertex);
        Set const missed = open - table.rows[vertex];
        int const kept = missed.last(), merged = missed.first();
        if (!table.rows[kept].has(merged))
            return false;
        open.remove(merged);
        leaf.folds.push_back({table.numbers[vertex], table.numbers[kept], table.numbers[merged]});
        cuts.push_back({kept, (table.rows[kept] - table.rows[merged]) & open});
        table.rows[kept] -= cuts.back().lost;
        cuts.back().lost.each([&](int other) { table.rows[other].remove(kept); });
        path.charge(30 + 4 * open.words.size());
        return true;
    }

    void unfold(Table &table) {
        Cut const &cut = cuts.back();
        table.rows[cut.vertex] |= cut.lost;
        cut.lost.each([&](int other) { table.rows[other].add(cut.vertex); });
        cuts.pop_back();
        leaf.folds.pop_back();
    }

    void branch(Table &table, Set &open) {
        if (leaf.need() <= 0)
            leaf.offer();
        Work work = 20;
        int const colours = leaf.need() - 1, count = open.count();
        if (!table.isSorted) {
            path.charge(3 * count);
            int const excess = uncoloured(open, table.rows.data(), colours).count();
            if (excess > 0 && !leaf.classes.refutes(open, table.rows.data(), colours, excess))
                renumber(table, open);
            return;
        }
        Set leftover = bound.branchingVertices(open, table.rows.data(), colours, work);
        path.charge(work);
        // The order by degree goes stale as vertices drop out, and colouring then does worse.
        // Sorting anew pays once three tenths have gone, if there are eight branches to gain on.
        if (leftover.count() >= 8 && 10 * count <= 7 * std::ssize(table.numbers))
            return renumber(table, open);
        while (leftover.any()) {
            int const vertex = leastLinked(table, leftover, open);
            leftover.remove(vertex);
            open.remove(vertex);
            leaf.taken.push_back(table.numbers[vertex]);
            if (path.isPausing())
                postpone(table, open & table.rows[vertex]);
            else
                expand(table, open & table.rows[vertex]);
            leaf.taken.pop_back();
            if (path.isPausing() && leftover.any())
                return postpone(table, open);
        }
    }

    // The candidate with the fewest neighbours has the smallest tree. Each is ranked by one number,
    // with its degree in the high part and the vertex in the low, so that the loop has no branch.
    static int leastLinked(Table const &table, Set const &among, Set const &open) {
        std::uint64_t least = -1;
        among.each([&](std::uint32_t vertex) {
            std::uint64_t const degree = table.rows[vertex].countIn(open);
            least = std::min(least, degree << 32 | ~vertex);
        });
        return ~std::uint32_t(least);
    }

    void postpone(Table const &table, Set const &open) {
        leaf.postpone(verticesIn(open, table.numbers));
    }

    struct None {
        None(SearchPath &, Leaf &) {}
    };

    SearchPath &path;
    Leaf &leaf;
    ConflictBound<Set> bound;
    std::deque<Table> tables; // One for each renumbering on the path.
    std::size_t depth = 0;
    std::vector<Cut> cuts; // One for each of this search's folds on the path.
    std::conditional_t<Words == 1, None, CliqueSearch<Words / 2>> narrower{path, leaf};
};

} // namespace mlclique
