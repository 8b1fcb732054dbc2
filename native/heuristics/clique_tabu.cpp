#include "heuristics/clique_tabu.hpp"

#include "core/byte_lanes.hpp"

#include <cstring>
#include <limits>
#include <utility>

namespace mlclique {

namespace {
constexpr int swapsPerKick = 100; // A tenth of this or ten times as many do about as well.

Octets vectorAt(std::span<Word const> words, std::size_t first) {
    Octets vector;
    std::memcpy(&vector, &words[first], sizeof vector);
    return vector;
}

void store(std::span<Word> words, std::size_t first, Octets vector) {
    std::memcpy(&words[first], &vector, sizeof vector);
}
} // namespace

Work CliqueTabu::begin(BitMatrix &graph, VertexSet const &allowed, VertexSet const &start) {
    rows = &graph;
    free = candidates = allowed;
    members = close = pool = graph.emptyRow();
    weight = size = 0;
    planes = std::max<int>(2, std::bit_width<unsigned>(allowed.count()));
    missing = BitMatrix(planes, 64 * allowed.words.size());
    for (auto &vertices : freedAt)
        vertices.clear();
    // The vertices with the most links to the rest of `start` get the first chance to stay.
    VertexSet kept = start & allowed;
    std::vector<std::pair<int, int>> order;
    kept.each([&](int vertex) { order.emplace_back(-graph[vertex].countIn(rowOf(kept)), vertex); });
    std::sort(order.begin(), order.end());
    for (auto [_, vertex] : order)
        if (graph[vertex].countIn(rowOf(members)) == size)
            add(vertex);
    best = members;
    bestWeight = weight;
    return 500 + order.size() * workPerMove() / 2;
}

Work CliqueTabu::run(int moves) {
    int const count = candidates.count();
    for (int made = 0; made < moves && size < count; ++made) {
        move();
        if (weight > bestWeight) {
            best = members;
            bestWeight = weight;
        }
    }
    return moves * workPerMove() + std::exchange(weighing, 0);
}

void CliqueTabu::move() {
    auto &freed = freedAt[++moveCount % freedAt.size()];
    for (int vertex : freed)
        free.add(vertex);
    freed.clear();
    for (std::size_t first = 0; first < free.words.size(); first += 4) {
        Octets far{};
        for (int plane = 2; plane < planes; ++plane)
            far |= vectorAt(missing[plane].words, first);
        store(close.words, first, vectorAt(free.words, first) & ~far);
    }
    int const vertex = choose();
    if (vertex < 0)
        return;
    Row const row = (*rows)[vertex];
    for (std::size_t index = 0; index < row.words.size(); ++index)
        for (Word word = members.words[index] & ~row.words[index]; word; word &= word - 1)
            drop(64 * index + std::countr_zero(word));
    add(vertex);
}

// The vertex to bring in, or -1 if none is free.
int CliqueTabu::choose() {
    int vertex = weights.empty() ? anyMissing(0) : -1;
    if (vertex >= 0)
        return vertex;
    if (random.below(swapsPerKick) == 0)
        vertex = anyMissing(2);
    else
        vertex = weights.empty() ? anyMissing(1) : mostGaining();
    return vertex >= 0 ? vertex : anyMissing(-1);
}

int CliqueTabu::mostGaining() {
    int chosen = -1;
    Weight most = std::numeric_limits<Weight>::min();
    close.each([&](int vertex) {
        Weight gain = weights[vertex];
        auto const row = (*rows)[vertex].words;
        for (std::size_t index = 0; index < row.size() && gain > most; ++index)
            for (Word word = members.words[index] & ~row[index]; word; word &= word - 1)
                gain -= weights[64 * index + std::countr_zero(word)];
        if (gain > most) {
            most = gain;
            chosen = vertex;
        }
        weighing += 10 + row.size();
    });
    return chosen;
}

// A random free vertex that misses 0 to 3 members, or any number if `count` is negative. It is -1
// if there is none.
int CliqueTabu::anyMissing(int count) {
    Word const flipOnes = count & 1 ? 0 : ~Word{0}, flipTwos = count & 2 ? 0 : ~Word{0};
    Row const ones = missing[0], twos = missing[1];
    int found = 0;
    for (std::size_t index = 0; index < pool.words.size(); ++index) {
        Word const exactly = (ones.words[index] ^ flipOnes) & (twos.words[index] ^ flipTwos);
        pool.words[index] = count < 0 ? free.words[index] : close.words[index] & exactly;
        found += std::popcount(pool.words[index]);
    }
    if (found == 0)
        return -1;
    int skipped = random.below(found), index = 0;
    for (; std::popcount(pool.words[index]) <= skipped; ++index)
        skipped -= std::popcount(pool.words[index]);
    Word word = pool.words[index];
    for (; skipped > 0; --skipped)
        word &= word - 1;
    return 64 * index + std::countr_zero(word);
}

void CliqueTabu::add(int vertex) {
    members.add(vertex);
    free.remove(vertex);
    ++size;
    weight += weightOf(vertex);
    countMisses<true>(vertex);
}

// A dropped vertex stays out for 3 to 10 moves, so that the search does not go in circles.
void CliqueTabu::drop(int vertex) {
    members.remove(vertex);
    --size;
    weight -= weightOf(vertex);
    freedAt[(moveCount + 3 + random.below(8)) % freedAt.size()].push_back(vertex);
    countMisses<false>(vertex);
}

// Adds 1 to the counts of the candidates that the vertex is not linked to, or takes 1 away.
template <bool Up>
void CliqueTabu::countMisses(int vertex) {
    auto const row = (*rows)[vertex].words, counts = missing.all().words;
    std::span<Word const> const wanted = candidates.words;
    for (std::size_t first = 0; first < row.size(); first += 4) {
        Octets carry = vectorAt(wanted, first) & ~vectorAt(row, first);
        for (std::size_t place = first; place < counts.size(); place += row.size()) {
            Octets const bits = vectorAt(counts, place);
            store(counts, place, bits ^ carry);
            carry &= Up ? bits : ~bits;
        }
    }
}

} // namespace mlclique
