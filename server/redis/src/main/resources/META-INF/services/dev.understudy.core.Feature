dev.understudy.server.redis.RedisFeature
