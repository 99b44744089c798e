// Messages for notes and errors. The streams stay in text.cpp: they are slow to compile.
#pragma once

#include <initializer_list>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <variant>

namespace scaling_regions::detail {

/// An option as Python writes it, such as `min_span` or `skip_flat=False`, or else as its flag.
std::string option(std::string_view written);
/// For the command line. It holds for the whole process.
void spell_options_as_flags(bool as_flags);

using TextValue = std::variant<std::string_view, double, long long, unsigned long long>;

template <class T>
TextValue text_value(const T& value) {
    if constexpr (std::is_integral_v<T>) {
        return std::conditional_t<std::is_signed_v<T>, long long, unsigned long long>{value};
    } else {
        return std::conditional_t<std::is_floating_point_v<T>, double, std::string_view>{value};
    }
}

std::string filled(std::string_view words, std::initializer_list<TextValue> values);

/// Each {} in the words takes the next value, and any other braces hold an `option`. Reals get six
/// digits, and the host's locale has no say.
template <class... Values>
std::string text(std::string_view words, const Values&... values) {
    return filled(words, {text_value(values)...});
}

template <class... Values>
[[noreturn]] void refuse(std::string_view words, const Values&... values) {
    throw std::invalid_argument(text(words, values...));
}

/// Never 0, so that a small share does not read as none.
long long percent(double share);

}  // namespace scaling_regions::detail
