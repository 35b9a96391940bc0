dev.understudy.binding.JavaFeature
