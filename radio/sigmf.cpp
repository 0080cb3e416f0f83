#include "radio/sigmf.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "base/version.hpp"
#include "radio/raw_source.hpp"

namespace dibit::radio {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::json;

constexpr std::size_t longest_meta = 16 << 20;
constexpr std::string_view our_prefix = "dibit:";
/// The version of what we store under that prefix.
constexpr std::string_view extension_version = "1.0.0";

std::unique_ptr<SampleSource> open_described(const SampleFile& file, SigmfPaths paths,
                                             const Json& meta) {
  const std::string name = paths.meta.string();
  const Json& global = meta.at("global");
  const auto datatype = global.at("core:datatype").get<std::string>();
  const std::optional<Encoding> encoding = Encoding::from_sigmf(lower_case(datatype));
  if (!encoding) {
    throw InputError(fmt::format("{}: '{}' is not a SigMF datatype, such as cf32_le or ci16_le.",
                                 name, datatype));
  }
  if (global.value("core:num_channels", 1) != 1) {
    throw InputError(fmt::format("{} interleaves several channels. Save each on its own.", name));
  }
  if (!file.rate && !global.contains("core:sample_rate")) {
    throw InputError(
        fmt::format("{} has no core:sample_rate. Give the rate, such as --rate 48000.", name));
  }
  SourceInfo info{
      {file.rate ? *file.rate : global.at("core:sample_rate").get<double>(), encoding->kind}};
  Margins margins{.trailing = global.value("core:trailing_bytes", std::uint64_t{0})};
  if (meta.contains("captures") && !meta.at("captures").empty()) {
    const Json& capture = meta.at("captures").at(0);
    if (capture.contains("core:frequency"))
      info.frequency = capture.at("core:frequency").get<double>();
    margins.leading = capture.value("core:header_bytes", std::uint64_t{0});
  }
  for (const auto& [key, value] : global.items()) {
    if (key.starts_with(our_prefix) && value.is_string()) {
      info.notes[key.substr(our_prefix.size())] = value.get<std::string>();
    }
  }
  if (global.contains("core:dataset")) {
    paths.data.replace_filename(fs::path(global.at("core:dataset").get<std::string>()).filename());
  }
  require_readable(paths.data);
  return open_raw(paths.data, *encoding, std::move(info), margins);
}

}  // namespace

SigmfPaths sigmf_paths(const fs::path& path) {
  const std::string extension = path.extension().string();
  const bool ours = lower_case(extension).starts_with(".sigmf");
  const std::string stem = (ours ? fs::path(path).replace_extension() : path).string();
  if (extension.starts_with(".SIGMF")) return {stem + ".SIGMF-META", stem + ".SIGMF-DATA"};
  return {stem + ".sigmf-meta", stem + ".sigmf-data"};
}

bool is_sigmf_stem(const fs::path& path) {
  std::error_code ignored;
  return !fs::exists(path, ignored) && fs::exists(sigmf_paths(path).meta, ignored);
}

std::unique_ptr<SampleSource> open_sigmf(const SampleFile& file) {
  const SigmfPaths paths = sigmf_paths(file.path);
  std::error_code ignored;
  if (!fs::exists(paths.meta, ignored) && fs::exists(file.path, ignored)) {
    throw InputError(
        file.path == paths.data
            ? fmt::format("{} is missing. Put it beside the samples, or give --format and --rate.",
                          paths.meta.string())
            : fmt::format(
                  "{} is a SigMF archive. Unpack it with tar and name the .sigmf-meta file.",
                  file.path.string()));
  }
  try {
    return open_described(file, paths, Json::parse(read_text(paths.meta, longest_meta)));
  } catch (const Json::exception& error) {
    const std::string_view what = error.what();
    throw InputError(fmt::format(
        "{} is not valid SigMF:{}. Mend it, or read the samples with --format and --rate.",
        paths.meta.string(), what.substr(what.find(']') + 1)));
  }
}

void write_sigmf_meta(const fs::path& path, const Encoding& encoding, const SourceInfo& info,
                      const std::string& description, std::vector<Annotation> annotations) {
  Json global{{"core:datatype", encoding.sigmf_name()},
              {"core:version", "1.2.0"},
              {"core:sample_rate", info.format.rate},
              {"core:recorder", fmt::format("Dibit {}", version())},
              {"core:description", description}};
  for (const auto& [key, value] : info.notes) global[std::string(our_prefix) + key] = value;
  if (!info.notes.empty()) {
    global["core:extensions"].push_back(
        {{"name", "dibit"}, {"version", extension_version}, {"optional", true}});
  }
  Json capture{{"core:sample_start", 0}};
  if (info.frequency) capture["core:frequency"] = *info.frequency;
  Json meta{
      {"global", global}, {"captures", Json::array({capture})}, {"annotations", Json::array()}};
  std::ranges::stable_sort(annotations, {}, &Annotation::first_sample);
  for (const Annotation& annotation : annotations) {
    meta["annotations"].push_back({{"core:sample_start", annotation.first_sample},
                                   {"core:sample_count", annotation.samples},
                                   {"core:label", annotation.label},
                                   {"core:comment", annotation.comment}});
  }
  replace_file(path, meta.dump(2, ' ', false, Json::error_handler_t::replace) + "\n");
}

}  // namespace dibit::radio
