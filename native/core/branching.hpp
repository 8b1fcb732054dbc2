#pragma once

namespace mlclique {

// What subproblems are split on. Tests force each of the two, wherever it can be used.
enum class Branching { automatic, labels, vertices };

} // namespace mlclique
