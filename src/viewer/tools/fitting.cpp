#include "viewer/tools/fitting.h"

#include "base/text.h"

namespace sinew {
namespace {

const BodyDescription& selected_description(const Workspace& space) {
  return space.editor.scene().bodies[space.selected.first_copy(space.editor.scene())];
}

}  // namespace

bool is_table_file(const std::filesystem::path& path) {
  return std::ranges::count(split(".csv .tsv .txt .dat", " "), lower_case(path.extension().string())) > 0;
}

void fit_selection(Workspace& space, const std::filesystem::path& table) {
  Notices& notices = space.editor.notices;
  notices.guard([&] {
    if (!space.selected.is_body())
      throw InputError("{}: drop it on the body that it is a test of", table.string());
    const TensileTest test = read_tensile_test(table);
    const MaterialFit fit = fit_material(test);
    const MaterialSettings material = fit.applied_to(selected_description(space).material_in(space.region));
    if (!space.editor.apply(setting_material(space.editor.scene(), space.selected, space.region, material)))
      return;
    space.tests[{selected_description(space).name, space.region}] = test;
    space.frames_to_reveal_curve = 4;
    for (const std::string& note : test.notes) notices.tell(note);
    notices.tell(fit.summary());
    for (const std::string& warning : test.warnings) notices.warn(warning);
    if (!fit.warning().empty()) notices.warn(fit.warning());
  });
}

const TensileTest* test_of_selection(const Workspace& space) {
  const auto found = space.tests.find({selected_description(space).name, space.region});
  return found == space.tests.end() ? nullptr : &found->second;
}

}  // namespace sinew
