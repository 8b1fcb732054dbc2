// Bitsets, of a size that is fixed at compile time or at run time, and greedy colouring on them.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cassert>
#include <cstdint>
#include <type_traits>
#include <vector>

namespace mlclique {

using Word = std::uint64_t;

// A set of small integers. Item i is bit i % 64 of word i / 64.
template <class Words>
struct Bits {
    Words words;

    bool has(unsigned item) const { return words[wordOf(item)] >> item % 64 & 1; }
    void add(unsigned item) { words[wordOf(item)] |= Word{1} << item % 64; }
    void remove(unsigned item) { words[wordOf(item)] &= ~(Word{1} << item % 64); }

    bool any() const {
        Word all = 0;
        for (Word word : words)
            all |= word;
        return all != 0;
    }

    int count() const {
        int total = 0;
        for (Word word : words)
            total += std::popcount(word);
        return total;
    }

    // The size of the intersection.
    int countIn(Bits const &other) const {
        int total = 0;
        for (std::size_t index = 0; index < words.size(); ++index)
            total += std::popcount(words[index] & other.words[index]);
        return total;
    }

    int first() const {
        assert(any());
        std::size_t index = 0;
        while (index + 1 < words.size() && words[index] == 0)
            ++index;
        return 64 * index + std::countr_zero(words[index]);
    }

    int last() const {
        assert(any());
        std::size_t index = words.size() - 1;
        while (index > 0 && words[index] == 0)
            --index;
        return 64 * index + 63 - std::countl_zero(words[index]);
    }

    Bits &operator&=(Bits const &other) {
        for (std::size_t index = 0; index < words.size(); ++index)
            words[index] &= other.words[index];
        return *this;
    }

    Bits &operator|=(Bits const &other) {
        for (std::size_t index = 0; index < words.size(); ++index)
            words[index] |= other.words[index];
        return *this;
    }

    Bits &operator-=(Bits const &other) {
        for (std::size_t index = 0; index < words.size(); ++index)
            words[index] &= ~other.words[index];
        return *this;
    }

    // The default would call `memcmp`, even for one word.
    bool operator==(Bits const &other) const {
        Word differing = 0;
        for (std::size_t index = 0; index < words.size(); ++index)
            differing |= words[index] ^ other.words[index];
        return differing == 0;
    }

    friend Bits operator&(Bits one, Bits const &other) { return one &= other; }
    friend Bits operator|(Bits one, Bits const &other) { return one |= other; }
    friend Bits operator-(Bits one, Bits const &other) { return one -= other; }

    // Calls `visit` on each item, in rising order. It may remove the item that it is given.
    template <class Visit>
    void each(Visit visit) const {
        eachIn(*this, visit);
    }

    // Calls `visit` on each item of the intersection.
    template <class Visit>
    void eachIn(Bits const &other, Visit visit) const {
        for (std::size_t index = 0; index < words.size(); ++index)
            // `word & (word - 1)` is the word without its lowest bit.
            for (Word word = words[index] & other.words[index]; word; word &= word - 1)
                visit(static_cast<int>(64 * index + std::countr_zero(word)));
    }

private:
    // The constant index lets the compiler keep a set of one word in a register.
    std::size_t wordOf(unsigned item) const { return words.size() == 1 ? 0 : item / 64; }
};

template <int Size>
using FixedSet = Bits<std::array<Word, (Size + 63) / 64>>;
using VertexSet = Bits<std::vector<Word>>;

// In place of a capacity, where the size is known only at run time.
inline constexpr int anySize = 0;

template <int Capacity>
using SetOfUpTo = std::conditional_t<Capacity == anySize, VertexSet, FixedSet<Capacity>>;

// An empty set with room for the items below `size`.
template <class Set>
Set emptySet(std::size_t size) {
    if constexpr (std::is_same_v<Set, VertexSet>)
        return {std::vector<Word>((size + 63) / 64)};
    else
        return {};
}

// Room for `size` items, which are not initialised. It is on the stack if there is a `Capacity`.
template <class Item, int Capacity>
struct Scratch : std::array<Item, Capacity> {
    explicit Scratch([[maybe_unused]] std::size_t size) { assert(size <= Capacity); }
};

template <class Item>
struct Scratch<Item, anySize> : std::vector<Item> {
    using std::vector<Item>::vector;
};

// What the items of a set stand for.
template <class Set, class Names>
std::vector<std::int32_t> verticesIn(Set const &set, Names const &names) {
    std::vector<std::int32_t> vertices;
    set.each([&](int item) { vertices.push_back(names[item]); });
    return vertices;
}

// Takes one colour class out of `open`: greedily, a set of vertices of which no two are linked.
// It goes in rising order, so of each row it reads only the later neighbours.
template <class Set>
inline void takeColourClass(Set &open, Set const *rows) {
    Set eligible = open;
    for (std::size_t index = 0; index < open.words.size(); ++index) {
        while (Word const word = eligible.words[index]) {
            Set const &row = rows[64 * index + std::countr_zero(word)];
            open.words[index] ^= word & -word; // `word & -word` is the lowest bit alone.
            eligible.words[index] = word & (word - 1);
            for (std::size_t rest = index; rest < open.words.size(); ++rest)
                eligible.words[rest] &= ~row.words[rest];
        }
    }
}

// The colouring bound: what is left of `open` without `colours` colour classes. A clique has at
// most one vertex in each class, so one with more than `colours` vertices holds a leftover.
template <class Set>
inline Set uncoloured(Set open, Set const *rows, int colours) {
    for (; colours > 0 && open.any(); --colours)
        takeColourClass(open, rows);
    return open;
}

// Writes the candidates to `order` by falling degree, in which greedy colouring does best, and
// returns how many there are. This is a counting sort, for at most `Capacity` of them.
template <int Capacity, class Set>
int sortByDegree(Set const &candidates, Set const *rows, int *order) {
    int const size = candidates.count();
    Scratch<int, Capacity == anySize ? anySize : Capacity + 1> starts(size + 1);
    Scratch<int, Capacity> nonNeighbours(size);
    int count = 0;
    std::fill_n(starts.begin(), size + 1, 0);
    candidates.each([&](int vertex) {
        nonNeighbours[count] = size - 1 - rows[vertex].countIn(candidates);
        ++starts[nonNeighbours[count++] + 1];
    });
    for (int index = 1; index < size; ++index)
        starts[index] += starts[index - 1];
    count = 0;
    candidates.each([&](int vertex) { order[starts[nonNeighbours[count++]]++] = vertex; });
    return count;
}

} // namespace mlclique
