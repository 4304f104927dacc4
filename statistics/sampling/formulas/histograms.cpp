// pdfs/
#include "statistics/sampling/formulas/formulas.hpp"

namespace rbc::sampling {

void define_histograms(Instant& s) {
  const Index heights = std::ssize(s.axes().pdf_nodes);
  if (heights == 0) return;
  const Index w_bins = s.axes().w_bins.count;
  const Index t_bins = s.axes().theta_bins.count;
  const std::vector<double> joint = s.histograms();

  // `place` gives the bin that a cell of the joint histogram falls in, or -1 for outside.
  const auto define = [&](const std::string& name, const std::string& subject,
                          const std::vector<std::string>& axes, Index bins, auto place) {
    Term inside{std::vector<double>(heights * bins), axes, {}, Parity::none};
    Term outside{std::vector<double>(heights), {"z_pdf"}, {}, Parity::none};
    auto cell = joint.begin();
    for (Index height = 0; height < heights; ++height) {
      for (Index iw = 0; iw <= w_bins; ++iw) {
        for (Index it = 0; it <= t_bins; ++it) {
          const Index bin = place(iw, it);
          (bin < 0 ? outside.values[height] : inside.values[height * bins + bin]) += *cell++;
        }
      }
    }
    s.define("pdfs/" + name, "histogram of " + subject, "fraction of the plane in each bin",
             inside);
    s.define("pdfs/" + name + "_outside", "what the histogram of " + subject + " misses",
             "fraction of the plane in no bin", outside);
  };
  define("t", "t", {"z_pdf", "t_bin"}, t_bins,
         [=](Index, Index it) { return it < t_bins ? it : -1; });
  define("w", "w", {"z_pdf", "w_bin"}, w_bins,
         [=](Index iw, Index) { return iw < w_bins ? iw : -1; });
  define("wt", "w and t", {"z_pdf", "w_bin", "t_bin"}, w_bins * t_bins,
         [=](Index iw, Index it) { return iw < w_bins && it < t_bins ? iw * t_bins + it : -1; });
}

}  // namespace rbc::sampling
