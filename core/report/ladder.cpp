#include "core/report/ladder.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "core/report/layout.hpp"
#include "core/report/markup.hpp"

namespace dibit::core {
namespace {

/// Where a party's line stands, in percent of the width. The operator needs less room.
double place_of(const std::vector<std::string>& lanes, const std::string& lane) {
  constexpr double left = 5;
  constexpr double right = 95;
  const auto index = static_cast<double>(std::ranges::find(lanes, lane) - lanes.begin());
  const auto gaps = static_cast<double>(std::max<std::size_t>(lanes.size(), 2) - 1);
  const double narrowing = lanes.front() == "Operator" && lanes.size() > 2 ? 0.45 : 0;
  if (index == 0) return left;
  return left + (right - left) * (std::min(index, gaps) - narrowing) / (gaps - narrowing);
}

/// Draws the parties' lines behind every rung.
std::string rails_style(const std::vector<std::string>& lanes) {
  std::vector<std::string> places;
  places.reserve(lanes.size());
  for (const std::string& lane : lanes)
    places.push_back(fmt::format("{:.1f}% 0", place_of(lanes, lane)));
  const std::vector<std::string> lines(lanes.size(), "linear-gradient(var(--line),var(--line))");
  return fmt::format("--rails:{};--places:{}", join(lines, ","), join(places, ","));
}

std::string render_content(const TraceEvent& event) {
  std::string html;
  if (event.message) {
    for (const FieldValue& field : event.message->fields) {
      html += fmt::format("<span><i>{}</i> {}</span> ", escaped(field.name), escaped(field.text));
    }
    html += fmt::format("<span><code>{}</code></span>", escaped(event.message->hex));
  }
  return html;
}

/// A message that is text, or has many fields, would fill the page between two rails.
bool is_folded(const TraceEvent& event) {
  constexpr std::size_t most_fields_in_view = 14;
  return event.message && !event.message->fields.empty() &&
         (event.message->hex.empty() || event.message->fields.size() > most_fields_in_view);
}

std::string render_rung(const std::vector<std::string>& lanes, const TraceEvent& event) {
  const double from = place_of(lanes, event.from);
  const double to = place_of(lanes, event.to);
  const std::string box = fmt::format("style=\"margin-left:{:.1f}%;width:{:.1f}%\"",
                                      std::min(from, to), std::abs(to - from));
  const bool on_air = !event.route.empty();
  std::string caption = on_air ? fmt::format("<b>{}</b> <span class=\"dim\">{}</span>",
                                             escaped(event.label), escaped(event.route))
                               : escaped(event.label);
  if (event.repeats > 0) {
    caption += fmt::format(" <span class=\"dim\">&times;{} until {:.3f} s</span>",
                           event.repeats + 1, to_seconds(event.last_time));
  }
  std::string html =
      fmt::format("<div class=\"arrow {}{}\" {}>{}</div>", to > from ? "right" : "left",
                  on_air ? "" : " aside", box, caption);
  const std::string content = render_content(event);
  if (is_folded(event)) {
    html = fmt::format(
        "<details><summary title=\"Show the message\">{}</summary>"
        "<div class=\"whole\">{}</div></details>",
        html, content);
  } else if (!content.empty()) {
    html += fmt::format("<div class=\"content\" {}>{}</div>", box, content);
  }
  return fmt::format(
      "<div class=\"rung{}\"><time>{:.3f} s</time><div class=\"rails\">{}</div></div>\n",
      event.is_culprit ? " culprit" : "", to_seconds(event.time), html);
}

}  // namespace

std::string render_ladder(const CaseResult& result) {
  if (result.trace.empty() || result.lanes.empty()) return {};
  std::string html = fmt::format(
      "<h3>Ladder</h3><div class=\"ladder\" style=\"{}\"><div class=\"rung\"><div></div>"
      "<div class=\"lanes\">",
      rails_style(result.lanes));
  for (const std::string& lane : result.lanes) {
    html += fmt::format("<span style=\"left:{:.1f}%\">{}</span>", place_of(result.lanes, lane),
                        escaped(lane));
  }
  html += "</div></div>\n";
  auto step = result.steps.begin();
  for (const TraceEvent& event : result.trace) {
    for (; result.steps.size() > 1 && step != result.steps.end() && is_marked_before(*step, event);
         ++step) {
      html += fmt::format("<div class=\"step-mark\">Step {}: {}</div>\n", step->number,
                          escaped(step->title));
    }
    html += render_rung(result.lanes, event);
  }
  return html + "</div>\n";
}

}  // namespace dibit::core
