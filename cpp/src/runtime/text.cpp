#include "runtime/text.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <locale>
#include <sstream>

namespace scaling_regions::detail {

namespace {
std::atomic<bool> options_are_flags{false};
}

void spell_options_as_flags(bool as_flags) { options_are_flags = as_flags; }

std::string option(std::string_view written) {
    if (!options_are_flags) return std::string(written);
    std::string name(written.substr(0, written.find('=')));
    const std::string value(written.substr(std::min(name.size() + 1, written.size())));
    std::replace(name.begin(), name.end(), '_', '-');
    if (value == "False") return "--no-" + name;
    name.insert(0, name.size() == 1 ? "-" : "--");
    return value.empty() ? name : name + " " + (value == "None" ? "none" : value);
}

std::string filled(std::string_view words, std::initializer_list<TextValue> values) {
    std::ostringstream stream;
    stream.imbue(std::locale::classic());
    const TextValue* next = values.begin();
    for (std::size_t close = 0; (close = words.find('}')) != std::string_view::npos;) {
        const std::size_t open = words.rfind('{', close);
        stream << words.substr(0, open);
        if (close > open + 1) {
            stream << option(words.substr(open + 1, close - open - 1));
        } else if (next != values.end()) {
            std::visit([&](auto value) { stream << value; }, *next++);
        }
        words.remove_prefix(close + 1);
    }
    stream << words;
    return stream.str();
}

long long percent(double share) { return std::max(std::llround(100 * share), 1LL); }

}  // namespace scaling_regions::detail
