// Memory for numbers that are written before they are read.
#pragma once

#include <cstddef>
#include <memory>

namespace scaling_regions::detail {

/// Not cleared, and aligned so that no vector straddles two cache lines.
template <class T>
class Scratch {
public:
    Scratch() = default;
    explicit Scratch(std::size_t count) : owned_(new T[count + line / sizeof(T)]) {
        void* first = owned_.get();
        std::size_t room = count * sizeof(T) + line;
        data_ = static_cast<T*>(std::align(line, count * sizeof(T), first, room));
    }

    [[nodiscard]] T* data() const { return data_; }

private:
    static constexpr std::size_t line = 64;

    std::unique_ptr<T[]> owned_;
    T* data_ = nullptr;
};

}  // namespace scaling_regions::detail
