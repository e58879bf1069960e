"""The results that Wang et al. print, and the settings that they were obtained under."""

AUTHORS = (
    "Haiquan Wang",
    "Menghao Su",
    "Xiaobin Xu",
    "Hans-Dietrich Haasis",
    "Ran Zhao",
    "Shengjun Wen",
    "Yan Wang",
)
CITATION = (
    f"{', '.join(AUTHORS[:-1])} and {AUTHORS[-1]}. Cargo Terminal Intelligent-Scheduling "
    "Strategies Based on Improved Bee Colony Algorithms. Appl. Sci. 2023, 13, 8750, "
    "doi:10.3390/app13158750"
)
