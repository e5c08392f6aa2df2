core_parts += {'warp': files('warp.cc')}
