#include "ensemble/tile_cursor.hpp"

#include "ensemble/summary.hpp"

namespace scaling_regions::detail {

namespace {

// Up to this many endpoints a side, mixed precision costs less than the frames of four quarters.
constexpr std::size_t widest_mixed_panel = 32;

constexpr std::uint64_t each_row = 0x0101010101010101;

Span set_bits(std::uint64_t bits) {
    return {static_cast<std::size_t>(__builtin_ctzll(bits)),
            static_cast<std::size_t>(64 - __builtin_clzll(bits))};
}

Summary summarise_exactly(const TileFits& fits) {
    Summary summary = no_fits;
    for (std::size_t i = 0; i < fits.rows * fits.columns; ++i) {
        if (fits.weight[i] <= 0) continue;
        const double weight = weight_at(fits, i);
        const double slope = slope_at(fits, i);
        summary = combine(summary, {weight, weight * weight, slope, 0, slope, slope});
    }
    return summary;
}

}  // namespace

bool TileCursor::make_frame(Span rows, Span columns) {
    if (rows.end >= columns.begin) return false;
    const std::size_t across = std::max(rows.size(), columns.size());
    const bool last_try = across == 1 || across * blocks_.side() <= widest_mixed_panel;
    // On even x, this is about where the middle becomes long enough for single precision.
    if (!last_try && 5 * (columns.begin - rows.end) < 9 * (rows.size() + columns.size()))
        return false;
    blocks_.kernel().make_frame(blocks_.panel(rows, columns), frame_);
    return frame_.precision == Precision::single ||
           (last_try && frame_.precision == Precision::mixed);
}

// NOLINTNEXTLINE(misc-no-recursion): each level halves the square.
void TileCursor::walk(TileSet tiles, const std::function<void(std::size_t)>& visit) {
    if (tiles.bits == 0) return;
    std::uint64_t folded = tiles.bits;
    for (const unsigned shift : {32U, 16U, 8U}) folded |= folded >> shift;
    const Span across = set_bits(folded & 0xFFU);
    const Span bits = set_bits(tiles.bits);
    const Span down{bits.begin / most_panel_tiles, (bits.end - 1) / most_panel_tiles + 1};
    framed_ = make_frame({tiles.row + down.begin, tiles.row + down.end},
                         {tiles.column + across.begin, tiles.column + across.end});
    if (!framed_ && bits.size() > 1) {
        const std::size_t half = (std::max(down.size(), across.size()) + 1) / 2;
        const auto first = [half](Span span) {
            return std::min(span.begin + half, most_panel_tiles);
        };
        const std::uint64_t top = ~std::uint64_t{0} >> (64 - most_panel_tiles * first(down));
        const std::uint64_t left = each_row * ((1U << first(across)) - 1);
        for (const std::uint64_t quarter : {top & left, ~top & left, top & ~left, ~top & ~left})
            walk({tiles.row, tiles.column, tiles.bits & quarter}, visit);
        return;
    }
    const std::size_t side = blocks_.side();
    for (std::uint64_t rest = tiles.bits; rest != 0; rest &= rest - 1) {
        const std::size_t bit = set_bits(rest).begin;
        const std::size_t i = bit / most_panel_tiles;
        const std::size_t j = bit % most_panel_tiles;
        row_ = tiles.row + i;
        column_ = tiles.column + j;
        tile_ = {(i - down.begin) * side, (j - across.begin) * side, side,
                 blocks_.endpoints_in(column_)};
        known_ = nullptr;
        visit(bit);
    }
}

void TileCursor::stand_on(std::size_t row, std::size_t column, const TileFits& fits) {
    row_ = row;
    column_ = column;
    framed_ = false;
    known_ = &fits;
}

TileFits TileCursor::fit_into(float* numbers) {
    const std::size_t area = tile_.rows * tile_.rows;
    TileFits fits{numbers,    numbers + area, framed_ ? nullptr : numbers + 2 * area,
                  tile_.rows, tile_.columns,  {}};
    if (framed_) {
        blocks_.kernel().fit_tile(frame_, tile_, fits);
        return fits;
    }
    if (exact_.data() == nullptr) exact_ = Scratch<double>(2 * area);
    blocks_.fit_exactly(row_, column_, exact_.data());
    blocks_.kernel().narrow_fits(exact_.data(), fits);
    return fits;
}

const TileFits& TileCursor::fits() {
    if (known_ != nullptr) return *known_;
    if (numbers_.data() == nullptr)
        numbers_ = Scratch<float>(numbers_per_fit * tile_.rows * tile_.rows);
    computed_ = fit_into(numbers_.data());
    return computed_;
}

Summary TileCursor::summarise(double* left, double* right) {
    const Kernel& kernel = blocks_.kernel();
    const Summary summary = framed_ ? kernel.summarise_tile(frame_, tile_, left, right)
                                    : kernel.summarise_fits(fits(), left, right);
    // Where one fit holds nearly all the weight, the bandwidth depends on the last digits.
    const bool dominated = effective_count(summary.weight, summary.weight_squared) < 2;
    return dominated ? summarise_exactly(fits()) : summary;
}

}  // namespace scaling_regions::detail
