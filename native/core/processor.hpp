// What this processor can run.
#pragma once

#ifdef __x86_64__
#include <cpuid.h>
#endif

namespace mlclique {

// Whether the AVX2 build can run here. It asks the processor itself, since in a module that zig
// has linked, `__builtin_cpu_supports` denies every feature.
inline bool hasAvx2() {
#ifdef __x86_64__
    constexpr unsigned basic = bit_POPCNT | bit_AVX | bit_OSXSAVE;
    constexpr unsigned extended = bit_AVX2 | bit_BMI | bit_BMI2;
    constexpr unsigned vectorRegisters = 0b110;
    unsigned eax, ebx, ecx, edx;
    if (!__get_cpuid(1, &eax, &ebx, &ecx, &edx) || (ecx & basic) != basic)
        return false;
    // The operating system must also save the wide registers when it switches threads.
    asm volatile("xgetbv" : "=a"(eax), "=d"(edx) : "c"(0));
    if ((eax & vectorRegisters) != vectorRegisters)
        return false;
    return __get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx) && (ebx & extended) == extended;
#else
    return false;
#endif
}

} // namespace mlclique
