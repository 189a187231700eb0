// The functions of markets/convolution.py under the same names, which explains them. Both give the same pieces.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "wide.hpp"

using Amount = int64_t;

struct Piece {
    Amount low, high;
    Wide slope, base;

    Wide at(Amount x) const { return slope * x + base; }
    Piece between(Amount first, Amount last) const { return {first, last, slope, base}; }
};

struct Segment {
    Wide slope;
    Amount width;
};

struct Span {
    Amount start, stop;
    Wide value;
    std::vector<Segment> segments;
    Wide floor, ceiling;
};

using Pieces = std::vector<Piece>;
using Spans = std::vector<Span>;

inline const Wide ENDLESS = Wide::power_of_two(Wide::BITS - 2);

inline Pieces pieces_of(Amount x, Wide value, const std::vector<Segment>& segments) {
    Pieces pieces;
    for (const auto& [slope, width] : segments) {
        pieces.push_back({pieces.empty() ? x : x + 1, x + width, slope, value - slope * x});
        x += width;
        value = value + slope * width;
    }
    if (pieces.empty()) pieces.push_back({x, x, 0, value});
    return pieces;
}

inline Pieces cut(const Pieces& pieces, Amount low, Amount high) {
    Pieces kept;
    for (const Piece& piece : pieces) {
        Amount first = std::max(piece.low, low), last = std::min(piece.high, high);
        if (first <= last) kept.push_back(piece.between(first, last));
    }
    return kept;
}

inline Pieces with_toll(const Pieces& pieces, const Wide& toll) {
    Pieces tolled;
    tolled.reserve(pieces.size() + 1);
    for (const auto& [low, high, slope, base] : pieces) {
        if (high <= 0) {
            tolled.push_back({low, high, slope + toll, base});
        } else if (low >= 0) {
            tolled.push_back({low, high, slope - toll, base});
        } else {
            tolled.push_back({low, 0, slope + toll, base});
            tolled.push_back({1, high, slope - toll, base});
        }
    }
    return tolled;
}

inline std::optional<Wide> value_of(const Pieces& pieces, Amount amount) {
    for (const Piece& piece : pieces) {
        if (piece.low <= amount && amount <= piece.high) return piece.at(amount);
    }
    return std::nullopt;
}

// The last amount at which a falling line is not below 0. It must be so at its low end, and not at its high.
inline Amount last_not_below_zero(Piece line) {
    while (line.high - line.low > 1) {
        Amount middle = line.low + (line.high - line.low) / 2;
        (line.at(middle).negative() ? line.high : line.low) = middle;
    }
    return line.low;
}

// Appends the greater of two lines, from low to high.
inline void append_greater(Pieces& out, const Piece& p, const Piece& q, Amount low, Amount high) {
    Piece lead{low, high, p.slope - q.slope, p.base - q.base};
    Wide at_low = lead.at(low), at_high = lead.at(high);
    const Piece* winner = &q;
    if (at_low >= 0 && at_high >= 0) {
        winner = &p;
    } else if (at_low > 0 || at_high > 0) {
        bool p_first = at_low > 0;
        Amount crossing = last_not_below_zero(p_first ? lead : Piece{low, high, -lead.slope, -lead.base});
        out.push_back((p_first ? p : q).between(low, crossing));
        winner = p_first ? &q : &p;
        low = crossing + 1;
    }
    Piece* last = out.empty() ? nullptr : &out.back();
    if (last && last->high + 1 == low && last->base == winner->base && last->slope == winner->slope) {
        last->high = high;
    } else {
        out.push_back(winner->between(low, high));
    }
}

inline Pieces upper(Pieces first, Pieces second) {
    if (second[0].low < first[0].low) first.swap(second);
    Pieces out;
    out.reserve(first.size() + second.size());
    auto p = first.begin(), q = second.begin();
    while (p != first.end() && q != second.end()) {
        if (p->high < q->low) {
            out.push_back(*p++);
        } else if (q->high < p->low) {
            out.push_back(*q++);
        } else {
            Amount low = std::max(p->low, q->low), high = std::min(p->high, q->high);
            if (p->low < low) out.push_back(p->between(p->low, low - 1));
            if (q->low < low) out.push_back(q->between(q->low, low - 1));
            append_greater(out, *p, *q, low, high);
            p->low = q->low = high + 1;
            if (p->high == high) ++p;
            if (q->high == high) ++q;
        }
    }
    out.insert(out.end(), p, first.end());
    out.insert(out.end(), q, second.end());
    return out;
}

inline Pieces upper_envelope(std::vector<Pieces> curves) {
    for (size_t step = 1; step < curves.size(); step *= 2) {
        for (size_t i = 0; i + step < curves.size(); i += 2 * step) {
            curves[i] = upper(std::move(curves[i]), std::move(curves[i + step]));
        }
    }
    return curves.empty() ? Pieces() : std::move(curves[0]);
}

inline void extend(Span& span, const Wide& slope, Amount width) {
    if (!span.segments.empty() && span.segments.back().slope == slope) {
        span.segments.back().width += width;
    } else if (width) {
        span.segments.push_back({slope, width});
    }
    span.stop += width;
}

inline Spans spans_of(const Pieces& pieces) {
    Spans spans;
    Wide value;
    for (const Piece& piece : pieces) {
        Wide at_low = piece.at(piece.low), step = at_low - value;
        bool adjoins = !spans.empty() && piece.low == spans.back().stop + 1;
        if (adjoins && (spans.back().segments.empty() || step <= spans.back().segments.back().slope) &&
            (step >= piece.slope || piece.low == piece.high)) {
            extend(spans.back(), step, 1);
        } else {
            if (adjoins) spans.back().floor = step;
            spans.push_back({piece.low, piece.low, at_low, {}, -ENDLESS, adjoins ? step : ENDLESS});
        }
        extend(spans.back(), piece.slope, piece.high - piece.low);
        value = piece.at(piece.high);
    }
    for (Span& span : spans) {
        if (span.segments.empty()) continue;
        span.floor = std::min(span.floor, span.segments.back().slope);
        span.ceiling = std::max(span.ceiling, span.segments.front().slope);
    }
    return spans;
}

// The spans whose sum with this one reaches into the range.
inline auto partners(const Span& span, const Spans& others, Amount low, Amount high) {
    auto ends_short = [&](const Span& other) { return span.stop + other.stop < low; };
    auto starts_in_time = [&](const Span& other) { return span.start + other.start <= high; };
    auto begin = std::partition_point(others.begin(), others.end(), ends_short);
    return std::pair(begin, std::partition_point(begin, others.end(), starts_in_time));
}

inline int64_t pairs_within(const Spans& first, const Spans& second, Amount low, Amount high) {
    int64_t pairs = 0;
    for (const Span& span : first) {
        auto [begin, end] = partners(span, second, low, high);
        pairs += end - begin;
    }
    return pairs;
}

// Merges the slopes of two spans, and keeps the part that is in range and within both floors and ceilings.
inline Pieces add_spans(const Span& a, const Span& b, Amount low, Amount high) {
    const Wide &floor = std::max(a.floor, b.floor), &ceiling = std::min(a.ceiling, b.ceiling);
    Amount x = a.start + b.start, start = low;
    Wide value = a.value + b.value;
    Pieces pieces;
    auto i = a.segments.begin(), j = b.segments.begin();
    auto comes_first = [](const Segment& one, const Segment& other) {
        return one.slope == other.slope ? one.width > other.width : one.slope > other.slope;
    };
    while (i != a.segments.end() || j != b.segments.end()) {
        bool from_a = j == b.segments.end() || (i != a.segments.end() && comes_first(*i, *j));
        const auto& [slope, width] = from_a ? *i++ : *j++;
        Amount end = x + width;
        if (slope <= ceiling) {
            if (slope < floor || x > high) break;
            if (end >= start) {
                pieces.push_back({std::max(start, x), std::min(end, high), slope, value - slope * x});
                if (end >= high) break;
                start = end + 1;
            }
        }
        value = value + slope * width;
        x = end;
    }
    if (pieces.empty() && low <= x && x <= high) pieces.push_back({x, x, 0, value});
    return pieces;
}

inline Pieces add(const Spans& first, const Spans& second, Amount low, Amount high) {
    std::vector<Pieces> curves;
    for (const Span& a : first) {
        for (auto [b, end] = partners(a, second, low, high); b != end; ++b) {
            if (a.floor > b->ceiling || b->floor > a.ceiling) continue;
            Pieces pieces = add_spans(a, *b, low, high);
            if (!pieces.empty()) curves.push_back(std::move(pieces));
        }
    }
    return upper_envelope(std::move(curves));
}

inline Amount best_split(const Pieces& first, const Pieces& second, Amount total) {
    std::optional<Wide> best;
    Amount share = 0;
    auto p = first.begin();
    auto q = second.rbegin();
    while (p != first.end() && q != second.rend()) {
        Amount low = std::max(p->low, total - q->high), high = std::min(p->high, total - q->low);
        if (low <= high) {
            Amount x = p->slope > q->slope ? high : low;
            Wide value = p->at(x) + q->at(total - x);
            if (!best || value > *best) {
                best = value;
                share = x;
            }
        }
        if (p->high == high) {
            ++p;
        } else {
            ++q;
        }
    }
    return share;
}
