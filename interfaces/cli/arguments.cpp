#include "arguments.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <iostream>

#include "branchwork/option_table.hpp"

namespace bw::cli {

struct Arguments::Parser {
  CLI::App app;
  Options* options = nullptr;
  std::string options_file;
  std::vector<std::pair<std::string, std::string>> settings;
};

Arguments::Arguments(const std::string& command, const std::string& description)
    : parser_(std::make_unique<Parser>()) {
  parser_->app.name("branchwork " + command)->description(description)->allow_extras();
  parser_->app.option_defaults()->take_last();
}

Arguments::~Arguments() = default;

void Arguments::add(const std::string& name, std::string& value, const std::string& help,
                    const std::string& type) {
  const bool positional = !name.starts_with("--");
  parser_->app.add_option(name, value, help)->required(positional)->type_name(positional ? "" : type);
}

void Arguments::add(const std::string& name, std::vector<std::string>& values, const std::string& help) {
  parser_->app.add_option(name, values, help)->required(!name.starts_with("--"))->take_all()->type_name("");
}

void Arguments::add(const std::string& name, double& value, const std::string& help) {
  parser_->app.add_option(name, value, help)->type_name("NUMBER");
}

void Arguments::add(const std::string& name, bool& value, const std::string& help) {
  parser_->app.add_flag(name, value, help);
}

void Arguments::add_options(Options& options) {
  parser_->options = &options;
  add("--options", parser_->options_file, "Read options from a file; flags win over it.");
  for (const OptionInfo& option : option_table()) {
    const std::string flag = "--" + option.name;
    const auto store = [this, &option](const std::string& value) {
      parser_->settings.emplace_back(option.name, value);
    };
    CLI::Option* added = nullptr;
    if (option.kind == OptionInfo::Kind::flag) {
      added = parser_->app.add_flag_function(
          flag + ",!--no-" + option.name,
          [store](std::int64_t count) { store(count > 0 ? "true" : "false"); }, option.help);
      added->take_last();
    } else {
      added = parser_->app.add_option_function<std::string>(flag, store, option.help);
      added->type_name(option.kind == OptionInfo::Kind::text     ? "FILE"
                       : option.kind == OptionInfo::Kind::choice ? "NAME"
                                                                 : "NUMBER");
    }
    added->group("Solver options (`branchwork options` gives defaults and ranges)");
  }
}

bool Arguments::parse(Words words) {
  CLI::App& app = parser_->app;
  try {
    app.parse(std::vector<std::string>(words.rbegin(), words.rend()));
  } catch (const CLI::CallForHelp&) {
    std::cout << app.help();
    return false;
  } catch (const CLI::ParseError& error) {
    throw Error(std::string(error.what()) + "; see `" + app.get_name() + " --help`");
  }
  for (const std::string& extra : app.remaining()) {
    if (parser_->options == nullptr || !extra.starts_with("--") || extra == "--") continue;
    const std::string name = extra.substr(2, extra.find('=') - 2);
    get_option(*parser_->options,
               name);  // It throws, with the nearest name, unless only the spelling differs.
    throw Error("flags are spelled in lower case with hyphens, unlike " + extra);
  }
  if (app.remaining_size() > 0) {
    throw Error("unexpected argument '" + app.remaining().front() + "'; see `" + app.get_name() + " --help`");
  }
  if (!parser_->options_file.empty())
    *parser_->options = read_options(parser_->options_file, *parser_->options);
  for (const auto& [name, value] : parser_->settings) set_option(*parser_->options, name, value);
  return true;
}

}  // namespace bw::cli
