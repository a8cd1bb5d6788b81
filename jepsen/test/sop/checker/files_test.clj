(ns sop.checker.files-test
  (:require [clojure.test :refer [deftest is]]
            [sop.checker.files :as files]))

(deftest siblings-get-names-of-their-own-and-keep-them
  (let [[a b c] (vec (repeatedly 3 files/owner))
        place   (gensym)]
    (is (= ["sop" "sop-2" "sop" "sop-3" "sop-2"] (mapv #(files/claim! place %) [b a b c a])))
    (is (= "sop" (files/claim! (gensym) c)))))

(deftest a-later-analysis-takes-the-names-again
  (let [place (gensym)]
    (dotimes [_ 2]
      (let [owners (vec (repeatedly 2 files/owner))]
        (is (= ["sop" "sop-2"] (mapv #(files/claim! place %) owners)))))))
