#include "sinew/fit.h"

#include "base/text.h"
#include "io/files.h"
#include "io/table/cells.h"
#include "io/table/heading.h"
#include "io/table/loading.h"
#include "sinew/errors.h"

namespace sinew {
namespace {

using Measured = Heading::Quantity;

/// The columns of a row that are headed by a stress, or else by a stretch or a strain. Nominal ones are
/// preferred.
std::vector<size_t> columns_of(const TableRow& row, const TableRow& below, bool of_stress) {
  std::vector<size_t> nominal, others;
  for (size_t column = 0; column < row.cells.size(); ++column) {
    const Heading heading(row.cells[column], below.cell(column));
    if (heading.quantity != Measured::other && !heading.is_aside &&
        (heading.quantity == Measured::stress) == of_stress)
      (heading.is_true ? others : nominal).push_back(column);
  }
  return nominal.empty() ? others : nominal;
}

/// Changes the sign of a column that is mostly positive.
void make_negative(std::vector<double>& values) {
  if (std::reduce(values.begin(), values.end()) > 0)
    std::ranges::transform(values, values.begin(), std::negate());
}

class TensileTable {
 public:
  explicit TensileTable(const std::filesystem::path& path) : test{path.string()} {
    constexpr uintmax_t kLargestTable = 50'000'000;
    find_header(read_text(path, kLargestTable));
    length_ = choose_column(false);
    stress_ = choose_column(true);
    read_units();
    choose_rows();
    read_points();
    check_lengths();
    keep_first_loading(test);
    describe_points();
    doubt_preload(test);
    doubt_missing_units();
  }

  TensileTest test;

 private:
  struct Column {
    size_t index = 0;
    std::string title;
    Heading heading{""};
    double factor = 1;
  };

  [[noreturn]] void fail(int line, const std::string& cause) const {
    throw InputError("{}: line {}: {}", test.source, line, cause);
  }

  bool is_data(const TableRow& row) const {
    return looks_numeric(row.cell(length_.index)) && looks_numeric(row.cell(stress_.index));
  }

  /// A title may name both quantities too, so the header is the last such row that has numbers below it.
  void find_header(const std::string& text) {
    const auto has_numbers = [](const TableRow& row) {
      return std::ranges::count_if(row.cells, looks_numeric) >= 2;
    };
    const auto is_header = [](const TableRow& row) {
      const TableRow& below = (&row)[1];
      return !columns_of(row, below, false).empty() && !columns_of(row, below, true).empty();
    };
    for (const char delimiter : {'\t', ';', '|', ',', ' '}) {
      std::vector<TableRow> rows = split_table(text, delimiter);
      const auto last_numbers = std::find_if(rows.rbegin(), rows.rend(), has_numbers);
      if (last_numbers == rows.rend()) continue;
      auto header = std::find_if(last_numbers + 1, rows.rend(), is_header);
      if (header == rows.rend()) continue;
      header_ = *header;
      rows_.assign(header.base(), rows.end());
      const auto earlier = std::find_if(header + 1, rows.rend(),
                                        [&](const TableRow& row) { return row.cells == header_.cells; });
      if (earlier != rows.rend() && std::any_of(header, earlier, has_numbers))
        fail(header_.line, fmt::format("the header of line {} comes again; give each test a file of its own",
                                       earlier->line));
      return;
    }
    throw InputError(
        "{}: there is no row that heads one column \"stretch\" or \"strain\" and another \"stress\", with "
        "numbers below it; "
        "divide a force by the bar's first area, and a displacement by its first length",
        test.source);
  }

  Column choose_column(bool of_stress) const {
    std::vector<size_t> columns = columns_of(header_, rows_[0], of_stress);
    // A stretch beside a strain says the same, and needs no unit.
    const auto is_strain = [&](size_t column) {
      return Heading(header_.cells[column]).quantity == Measured::strain;
    };
    if (!std::ranges::all_of(columns, is_strain)) std::erase_if(columns, is_strain);
    const auto title = [&](size_t k) { return excerpt(header_.cells[columns[k]]); };
    if (columns.size() > 1)
      fail(header_.line, fmt::format("\"{}\" and \"{}\" could both be meant; keep only one of those columns",
                                     title(0), title(1)));
    Column column{columns[0], title(0), Heading(header_.cells[columns[0]], rows_[0].cell(columns[0]))};
    if (of_stress && column.heading.is_true)
      fail(header_.line, fmt::format("\"{}\" depends on how the bar narrows; give the nominal stress, which "
                                     "is force over the first area",
                                     column.title));
    return column;
  }

  void read_units() {
    const bool has_row =
        !rows_.empty() && !is_data(rows_[0]) && (!looks_numeric(rows_[0].cell(stress_.index)));
    for (Column* column : {&length_, &stress_}) {
      std::string& unit = column->heading.unit;
      const std::string below = has_row ? unit_in(rows_[0].cell(column->index)) : "";
      const auto factor_at = [&](int line, const std::string& name) {
        const auto factor = factor_of(name, column->heading.quantity);
        if (!factor)
          fail(line, fmt::format("\"{}\" is in \"{}\", which is not {}", column->title, excerpt(name),
                                 column == &stress_ ? "a stress such as Pa, kPa, MPa, N/mm2 or psi"
                                                    : "a ratio such as mm/mm or %"));
        return *factor;
      };
      column->factor = factor_at(header_.line, unit);
      if (below.empty() || (below == "-" && !unit.empty())) continue;
      if (!unit.empty() && factor_at(rows_[0].line, below) != column->factor)
        fail(rows_[0].line,
             fmt::format("the unit \"{}\" is not that of the heading \"{}\"", excerpt(below), column->title));
      column->factor = factor_at(rows_[0].line, unit = below);
    }
    if (has_row) rows_.erase(rows_.begin());
  }

  /// Rows with a gap are left out, and so is a summary after the numbers.
  void choose_rows() {
    const auto is_summary = [&](const TableRow& row) {
      const auto is_word = [](const std::string& cell) { return !cell.empty() && !looks_numeric(cell); };
      return !is_data(row) || (is_word(row.cells[0]) && !is_word(rows_[0].cells[0]));
    };
    const size_t count = rows_.size();
    while (!rows_.empty() && is_summary(rows_.back())) rows_.pop_back();
    std::erase_if(rows_, [&](const TableRow& row) {
      return row.cell(length_.index).empty() || row.cell(stress_.index).empty() ||
             row.cells[0].starts_with('#');
    });
    if (rows_.size() < count)
      test.notes.push_back(
          fmt::format("Rows that are left out, as no measurements: {}.", count - rows_.size()));
    for (const TableRow& row : rows_) {
      if (row.cells.size() > header_.cells.size())
        fail(row.line,
             fmt::format(
                 "it has {} cells under {} headings; with decimal commas, part the cells by semicolons",
                 row.cells.size(), header_.cells.size()));
    }
  }

  char find_decimal_mark() const {
    const TableRow* doubtful = nullptr;
    for (const TableRow& row : rows_) {
      for (const size_t column : {length_.index, stress_.index}) {
        if (const auto mark = decimal_mark_of(row.cell(column))) return *mark;
        if (!doubtful && row.cell(column).find(',') != std::string_view::npos) doubtful = &row;
      }
    }
    if (doubtful)
      fail(doubtful->line,
           "its comma could be a decimal mark, or part thousands; save the table with decimal points, or "
           "with no separators");
    return '.';
  }

  void read_points() {
    const char mark = find_decimal_mark();
    const auto value_of = [&](const TableRow& row, const Column& column) {
      const std::string_view cell = row.cell(column.index);
      const std::optional<double> number = number_in(cell, mark);
      const bool is_percent = cell.ends_with('%');
      if (!number || (is_percent && &column == &stress_) || abs(*number) > 1e15)
        fail(row.line, fmt::format("\"{}\" under \"{}\" is not a number such as 1{}25", excerpt(cell),
                                   column.title, mark));
      return *number * (is_percent ? 0.01 : column.factor);
    };
    std::vector<double> lengths, stresses;
    for (const TableRow& row : rows_) {
      lengths.push_back(value_of(row, length_));
      stresses.push_back(value_of(row, stress_));
    }
    const bool is_stretch = length_.heading.quantity == Measured::stretch;
    if (length_.heading.is_compression || stress_.heading.is_compression) {
      if (!is_stretch) make_negative(lengths);
      make_negative(stresses);
      test.notes.emplace_back("The headings say that the bar was pressed, and not pulled.");
    }
    for (size_t k = 0; k < rows_.size(); ++k) {
      const double length = lengths[k];
      test.points.push_back({is_stretch                ? length
                             : length_.heading.is_true ? std::exp(length)
                                                       : 1 + length,
                             stresses[k]});
    }
  }

  bool has_length_unit(const TableRow& row) const {
    return !length_.heading.unit.empty() || row.cell(length_.index).ends_with('%');
  }

  void check_lengths() const {
    constexpr double kLongest = 20;
    // Few materials stretch so far, but many tables leave out a per cent sign.
    constexpr double kLongestUnmarked = 11;
    const bool is_stretch = length_.heading.quantity == Measured::stretch;
    for (size_t k = 0; k < rows_.size(); ++k) {
      const double stretch = test.points[k].stretch;
      const std::string cell = excerpt(rows_[k].cell(length_.index));
      if (stretch > (is_stretch || has_length_unit(rows_[k]) ? kLongest : kLongestUnmarked))
        fail(rows_[k].line, fmt::format("{} would make the bar {:.3g} times as long; if that is in per cent, "
                                        "head the column \"strain (%)\"",
                                        cell, stretch));
      if (stretch < 0.02)
        fail(rows_[k].line, fmt::format("{} leaves the bar no length; a stretch is 1 at rest, a strain is 0, "
                                        "and one in per cent needs \"(%)\" in its heading",
                                        cell));
    }
  }

  void describe_points() {
    constexpr size_t kFewestPoints = 2;
    const std::vector<TensileTest::Point>& points = test.points;
    if (std::ranges::count_if(points, [](const TensileTest::Point& point) {
          return point.stretch != 1 && point.stress != 0;
        }) < static_cast<long>(kFewestPoints))
      fail(header_.line, fmt::format("a fit needs at least {} rows below this in which the bar is under "
                                     "load, up to its highest stress",
                                     kFewestPoints));
    const auto [shortest, longest] = std::ranges::minmax(points, {}, &TensileTest::Point::stretch);
    const auto [lowest, highest] = std::ranges::minmax(points, {}, &TensileTest::Point::stress);
    test.notes.insert(
        test.notes.begin(),
        fmt::format("Read {} rows, at stretches from {:.5g} to {:.5g} and stresses from {:.4g} to {:.4g} Pa.",
                    points.size(), shortest.stretch, longest.stretch, lowest.stress, highest.stress));
  }

  /// A column with no unit is read in SI. Its numbers may suggest that it was not meant so.
  void doubt_missing_units() {
    constexpr double kSoftestStress = 1000;  // In Pa. Only gels stay below it, but most tests do in MPa.
    double strain = 0, stress = 0;
    for (const TensileTest::Point& point : test.points) {
      strain = max(strain, abs(point.stretch - 1));
      stress = max(stress, abs(point.stress));
    }
    const auto warn = [&](const Column& column, const std::string& reading) {
      test.warnings.push_back(fmt::format("{}: line {}: \"{}\" has no unit, so {}", test.source, header_.line,
                                          column.title, reading));
    };
    if (length_.heading.quantity == Measured::strain && !has_length_unit(rows_.back()) && strain > 1)
      warn(length_, fmt::format("it was read as a ratio that reaches {:.4g} %; head it with \"(%)\" or "
                                "\"(mm/mm)\" to say which it is",
                                100 * strain));
    if (stress_.heading.unit.empty() && stress < kSoftestStress)
      warn(stress_, fmt::format("it was read in Pa, and reaches only {:.4g}; head it with \"(MPa)\", "
                                "\"(kPa)\" or \"(Pa)\" to say which it is",
                                stress));
  }

  TableRow header_{};
  std::vector<TableRow> rows_;  ///< Those below the header.
  Column length_, stress_;
};

}  // namespace

TensileTest read_tensile_test(const std::filesystem::path& path) { return TensileTable(path).test; }

}  // namespace sinew
