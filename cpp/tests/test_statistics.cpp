#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <random>

#include "curves.hpp"
#include "regions/noisy_fit.hpp"
#include "regions/student.hpp"

namespace {

double t_quantile(int degrees, double confidence, double error = 1) {
    const double certain = 1;
    return sr::detail::mixed_half_width(&certain, &error, 1, degrees, confidence);
}

/// Rows of 1 + 2x for a polynomial of so many terms, whose weights differ if `weighted`. Each row's
/// noise keeps the share `memory` of the one before it.
sr::detail::Design noisy_design(std::size_t rows, std::size_t terms, unsigned seed, double memory,
                                bool weighted = false) {
    std::mt19937 random(seed);
    std::normal_distribution<double> normal;
    sr::detail::Design design{rows, terms, {}, 1, 0, false};
    double noise = 0;
    for (std::size_t i = 0; i < rows; ++i) {
        const double x = static_cast<double>(i) / static_cast<double>(rows - 1);
        const double root = weighted ? std::sqrt(static_cast<double>(1 + i * i % 5)) : 1;
        noise = memory * noise + normal(random);
        for (std::size_t c = 0; c < terms; ++c) design.data[c][i] = root * std::pow(x, c);
        design.data[terms][i] = root * (1 + 2 * x) + noise;
    }
    return design;
}

/// Of up to four columns, by the normal equations in extended precision.
std::array<long double, 4> solution_of(const sr::detail::Design& design) {
    const std::size_t terms = design.columns;
    std::array<std::array<long double, 5>, 4> rows{};
    for (std::size_t i = 0; i < design.rows; ++i) {
        for (std::size_t a = 0; a < terms; ++a)
            for (std::size_t b = 0; b <= terms; ++b)
                rows[a][b] += static_cast<long double>(design.data[a][i]) * design.data[b][i];
    }
    for (std::size_t pivot = 0; pivot < terms; ++pivot) {
        for (std::size_t a = 0; a < terms; ++a) {
            const long double factor = a == pivot ? 0 : rows[a][pivot] / rows[pivot][pivot];
            for (std::size_t b = 0; b <= terms; ++b) rows[a][b] -= factor * rows[pivot][b];
        }
    }
    std::array<long double, 4> coefficients{};
    for (std::size_t a = 0; a < terms; ++a) coefficients[a] = rows[a][terms] / rows[a][a];
    return coefficients;
}

}  // namespace

TEST_CASE("one error gives the quantiles of Student's t") {
    struct Quantile {
        int degrees;
        double confidence, t;
    };
    // From scipy.stats.t.ppf.
    for (const Quantile known :
         {Quantile{1, 0.95, 12.7062}, Quantile{2, 0.95, 4.302653}, Quantile{3, 0.99, 5.840909},
          Quantile{4, 0.5, 0.7406971}, Quantile{7, 0.1, 0.1302928}, Quantile{10, 0.95, 2.228139},
          Quantile{25, 0.999, 3.725144}, Quantile{66, 0.95, 1.996564},
          Quantile{1, 0.9999, 6366.198}}) {
        CAPTURE(known.degrees);
        CHECK(std::abs(t_quantile(known.degrees, known.confidence) / known.t - 1) < 1e-5);
        CHECK(std::abs(t_quantile(known.degrees, known.confidence, 1e-80) / known.t * 1e80 - 1) <
              1e-5);
    }
    CHECK(t_quantile(5, 0.95, 0) == 0);
}

TEST_CASE("a mixture of errors is covered as often as asked") {
    const std::array<double, 3> shares{0.7, 0.25, 0.05};
    const std::array<double, 3> errors{1, 4, 300};
    for (const double confidence : {0.2, 0.68, 0.95, 0.999}) {
        const double half =
            sr::detail::mixed_half_width(shares.data(), errors.data(), 3, 2, confidence);
        double covered = 0;
        // With two degrees of freedom, P(|T| < t) = t / sqrt(2 + t²).
        for (std::size_t i = 0; i < 3; ++i)
            covered += shares[i] * half / std::sqrt(2 * errors[i] * errors[i] + half * half);
        CHECK(std::abs(covered - confidence) < 1e-4 * (1 - confidence));
    }
}

TEST_CASE("a noisy fit has the coefficients of weighted least squares") {
    for (const std::size_t rows : {7, 25, 48}) {
        for (const std::size_t terms : {1, 2, 4}) {
            const sr::detail::Design design = noisy_design(rows, terms, 1, 0.5, true);
            const sr::detail::NoisyFit fit(design);
            const auto expected = solution_of(design);
            for (std::size_t c = 0; c < terms; ++c)
                CHECK(std::abs(fit.coefficients()[c] / expected[c] - 1) < 1e-9);
        }
    }
}

TEST_CASE("the errors of a noisy fit in white noise and in a walk are the textbook's") {
    constexpr std::size_t rows = 30;
    const sr::detail::Design design = noisy_design(rows, 2, 1, 0);
    const auto line = solution_of(design);
    const auto& x = design.data[1];
    const auto& y = design.data[2];
    long double residuals = 0;
    long double steps = 0;  // a walk's are independent, about their mean
    long double spread = 0;
    long double later = 0;  // a step moves its own row and all after it
    long double moved = 0;
    for (std::size_t i = rows; i-- > 0;) {
        residuals += std::pow(y[i] - line[0] - line[1] * x[i], 2);
        if (i > 0) steps += std::pow(y[i] - y[i - 1] - (y[rows - 1] - y[0]) / (rows - 1), 2);
        spread += std::pow(x[i] - 0.5, 2);
        later += x[i] - 0.5;
        moved += later * later;
    }
    const auto errors = sr::detail::NoisyFit(design).uncertainty({0, 1}).errors;
    CHECK(std::abs(errors.front() / std::sqrt(residuals / (rows - 2) / spread) - 1) < 1e-9);
    CHECK(std::abs(errors.back() * spread / std::sqrt(steps / (rows - 2) * moved) - 1) < 1e-9);
}

TEST_CASE("in white noise of known size, the interval of a noisy fit keeps its level") {
    for (const std::size_t rows : {10, 48}) {
        CAPTURE(rows);
        constexpr unsigned trials = 300;
        unsigned missed = 0;
        double error_squared = 0;
        std::vector<double> halves;
        for (unsigned seed = 0; seed < trials; ++seed) {
            sr::detail::Design design = noisy_design(rows, 2, seed, 0);
            design.lent_degrees = 20;
            design.errors_are_given = true;
            const sr::detail::NoisyFit fit(design);
            const double error = fit.coefficients()[1] - 2;
            halves.push_back(fit.uncertainty({0, 1}).half_width(0.95));
            missed += std::abs(error) < halves.back() ? 0 : 1;
            error_squared += error * error / trials;
        }
        // 5% of the trials is 15, give or take 4.
        CHECK(missed < 27);
        std::sort(halves.begin(), halves.end());
        CHECK(halves[trials / 2] < 2 * 1.96 * std::sqrt(error_squared));
    }
}

TEST_CASE("a noisy fit sees noise that accumulates") {
    const auto white = sr::detail::NoisyFit(noisy_design(48, 2, 1, 0)).uncertainty({0, 1});
    const auto walk = sr::detail::NoisyFit(noisy_design(48, 2, 1, 1)).uncertainty({0, 1});
    CHECK(white.shares.back() < 0.1);
    CHECK(walk.shares.front() < 0.01);
    CHECK(walk.half_width(0.95) > 5 * white.half_width(0.95));
}
