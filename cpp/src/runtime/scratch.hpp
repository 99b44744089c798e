// Memory that one fit leaves for the next, which is then spared its page faults.
#pragma once

#include <cstddef>
#include <memory>

namespace scaling_regions::detail {

/// Aligned so that no vector straddles two cache lines.
void* take_block(std::size_t bytes);
void give_back_block(void* block, std::size_t bytes);

/// For numbers that are written before they are read: they are not cleared.
template <class T>
class Scratch {
public:
    Scratch() = default;
    explicit Scratch(std::size_t count)
        : block_(static_cast<T*>(take_block(count * sizeof(T))), {count}) {}

    T& operator[](std::size_t i) const { return block_.get()[i]; }
    [[nodiscard]] T* data() const { return block_.get(); }

private:
    struct GiveBack {
        std::size_t count;
        void operator()(T* block) const { give_back_block(block, count * sizeof(T)); }
    };
    std::unique_ptr<T, GiveBack> block_;
};

}  // namespace scaling_regions::detail
